package forward

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/escape"
)

func TestTheCurlCommandReproducesAnyRequest(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("curl is not installed")
	}
	var shells []string
	for _, shell := range []string{"sh", "bash", "zsh", "fish"} {
		if _, err := exec.LookPath(shell); err == nil {
			shells = append(shells, shell)
		}
	}
	if shells == nil {
		t.Skip("there is no POSIX shell")
	}
	app, dir := testkit.NewApp(t, nil), t.TempDir()
	hostile := []string{"'", `"`, `\`, `\'`, "$(touch${IFS}ran)", "`>ran`", ";>ran;", "!!", "%20", "-", "@/etc/hosts", "{a,b}", "[1-2]", "#", "é", "\xff", "\u202e", "\u009b", "*", "x"}
	text := func(more ...string) *rapid.Generator[string] {
		return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(append(more, hostile...)), 0, 6), func(parts []string) string { return strings.Join(parts, "") })
	}
	requests := rapid.Custom(func(t *rapid.T) delivery.Request {
		return delivery.Request{
			Method: rapid.SampledFrom([]string{http.MethodPost, http.MethodDelete}).Draw(t, "method"),
			Path:   "/" + text("/../", "//", "?").Draw(t, "path"),
			Header: http.Header{"X-'`$*": {text("a\tb", "a b").Draw(t, "header"), ""}},
			Body:   []byte(text("\x00", "\n", "\r\n", "\x1b[2J", "%s", `\u003c`, "1").Draw(t, "body")),
		}
	})
	for seed := range 120 {
		want, shell := requests.Example(seed), shells[seed%len(shells)]
		if seed < len(shells) {
			want.Body = bytes.Repeat([]byte(`{"too long for an argument"}`), 10_000)
		}
		command := target(t, app.URL).Curl(want)
		run := exec.Command(shell)
		run.Dir, run.Env, run.Stdin = dir, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "LANG=C.UTF-8"}, strings.NewReader(command+"\n")
		out, err := run.CombinedOutput()
		all := app.Requests()
		if _, ran := os.Stat(dir + "/ran"); err != nil || ran == nil || len(all) != seed+1 || escape.Lines(command) != command {
			t.Fatalf("%s: %v: %s\n%.900s", shell, err, out, command)
		}
		want.Header.Set("Content-Length", fmt.Sprint(len(want.Body)))
		if got := all[seed]; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %.300q\nwant %.300q\n%.900s", shell, got, want, command)
		}
	}
}

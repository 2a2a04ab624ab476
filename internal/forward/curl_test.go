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
	if testing.Short() {
		t.Skip("it runs shells and curl")
	}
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
	hostile := []string{
		"'", `"`, `\`, `\'`, "$(touch${IFS}ran)", "`>ran`", ";>ran;", "!!", "%20", "-", "@/etc/hosts",
		"{a,b}", "[1-2]", "#", "é", "\xff", "\u202e", "\u009b", "*", "x",
	}
	text := func(more ...string) *rapid.Generator[string] {
		parts := rapid.SliceOfN(rapid.SampledFrom(append(more, hostile...)), 0, 6)
		return rapid.Map(parts, func(parts []string) string { return strings.Join(parts, "") })
	}
	requests := rapid.Custom(func(t *rapid.T) delivery.Request {
		return delivery.Request{
			Method: rapid.SampledFrom([]string{http.MethodPost, http.MethodDelete}).Draw(t, "method"),
			Path:   "/" + text("/../", "//", "?").Draw(t, "path"),
			Header: http.Header{"X-'`$*": {text("a\tb", "a b").Draw(t, "header"), ""}},
			Body:   []byte(text("\x00", "\n", "\r\n", "\x1b[2J", "%s", `\u003c`, "1").Draw(t, "body")),
		}
	})
	for i, shell := range shells {
		var batch []delivery.Request
		for seed := i; seed < 120; seed += len(shells) {
			batch = append(batch, requests.Example(seed))
		}
		batch[0].Body = bytes.Repeat([]byte(`{"too long for an argument"}`), 10_000)
		t.Run(shell, func(t *testing.T) { sendByCurl(t, shell, batch) })
	}
}

// sendByCurl runs the commands for all the requests in one shell, since starting a shell takes longer than curl.
func sendByCurl(t *testing.T, shell string, requests []delivery.Request) {
	t.Parallel()
	app, dir := testkit.NewApp(t, nil), t.TempDir()
	var commands []string
	for _, r := range requests {
		commands = append(commands, target(t, app.URL).Curl(r))
	}
	script := strings.Join(commands, " || exit 1\n") + "\n"
	run := exec.Command(shell)
	run.Dir, run.Stdin = dir, strings.NewReader(script)
	run.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "LANG=C.UTF-8"}
	out, err := run.CombinedOutput()
	got := app.Requests()
	_, ran := os.Stat(dir + "/ran")
	if err != nil || ran == nil || len(got) != len(requests) || escape.Lines(script) != script {
		t.Fatalf("%d of %d arrived (%v): %s", len(got), len(requests), err, out)
	}
	for i, want := range requests {
		want.Header.Set("Content-Length", fmt.Sprint(len(want.Body)))
		if !reflect.DeepEqual(got[i], want) {
			t.Errorf("got %.300q\nwant %.300q\n%.900s", got[i], want, commands[i])
		}
	}
}

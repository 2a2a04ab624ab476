package project

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"
)

func flags() *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	for name := range strings.FieldsSeq("listen to dir env-file with filter theme undecided") {
		set.String(name, "", "")
	}
	for name := range strings.FieldsSeq("forward header watch") {
		set.StringArray(name, nil, "")
	}
	set.Bool("accept-all", false, "")
	set.Uint("count", 0, "")
	set.Duration("timeout", 0, "")
	return set
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// load writes the file in the working folder.
func load(t *testing.T, text string) (settings string, err error) {
	must(t, os.WriteFile(FileName, []byte(text), 0o600))
	f, err := Load(FileName, flags())
	if err != nil {
		return "", err
	}
	for _, s := range f.Settings {
		settings += fmt.Sprintf("%d %s %q;", s.line, s.Flag, s.Values)
	}
	return settings, nil
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	const text = "# Café\nlisten = 4_748\nforward = '3000 board:é'\nwatch = [\n  \"A\", " +
		"# first\n  \"B\",\n]\naccept-all = true\n"
	const want = `2 listen ["4748"];3 forward ["3000 board:é"];4 watch ["A" "B"];8 accept-all ["true"];`
	saved := []string{text, "\ufeff" +
		text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"), text + "\x1a"}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			wide, err := unicode.UTF16(order, mark).NewEncoder().String(saved[2])
			must(t, err)
			saved = append(saved, wide)
		}
	}
	for _, file := range saved {
		if got, err := load(t, file); got != want {
			t.Errorf("%q gives %s (%v)", file, got, err)
		}
	}
	if got, err := load(t, "# Caf\xe9\ncount = 1"); got != `2 count ["1"];` {
		t.Errorf("a comment in Latin-1 gives %s (%v)", got, err)
	}
}

func TestAMistakeNamesItsLineAndTheWayOut(t *testing.T) {
	t.Chdir(t.TempDir())
	const acme = "[[sender]]\nname = 'acme'\nheader = 'Acme-Seal'\n"
	for text, want := range map[string]string{
		"\nforwrd = '3000'":           `line 2: unknown key "forwrd": did you mean forward?`,
		"accept_all = true":           `line 1: unknown key "accept_all": did you mean accept-all?`,
		"undecided = 'x'":             `line 1: unknown key`,
		"accept-all = 'yes'":          "line 1: accept-all: its value is of the wrong type: write true or false",
		"count = -1":                  "line 1: count: its value is of the wrong type",
		"dir = ['a']":                 "line 1: dir: its value is of the wrong type",
		"forward = ['3000', 4]":       "line 1: forward: its value is of the wrong type",
		"timeout = 'soon'":            "line 1: timeout: ",
		"filter = 'acton:x'":          `line 1: filter: `,
		"theme = 'pink'":              "line 1: theme: unknown theme",
		"count = 1\n[monitor]":        `line 2: unknown table "monitor"`,
		"count = 1\ncount = 2":        "line 2",
		"\ndir = spec":                "line 2",
		"dir = “spec”":                "line 1: ",
		"watch = 'Caf\xe9'":           "line 1: it is not UTF-8",
		acme + "forward = '3000'":     "line 4: forward is a setting, but here it is part of a sender",
		acme + "secret = 'x'":         "line 4: secret: a project's file cannot hold a secret",
		acme + "algorihm = 'sha1'":    `line 4: "algorihm" is not a key of a sender: did you mean algorithm?`,
		acme + "algorithm = 'rot13'":  `line 4: sender "acme": algorithm`,
		acme + acme:                   `line 5: sender "acme": name: it is declared twice`,
		"[[sender]]\nname = 'github'": `line 2: sender "github": name: a built-in sender`,
	} {
		if _, err := load(t, text); err == nil || !strings.HasPrefix(err.Error(), FileName+": "+want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

func TestAClonedFileCannotReachBeyondItsProject(t *testing.T) {
	outside := t.TempDir()
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("fixtures", 0o700))
	for link, to := range map[string]string{"out": outside, "dangling": filepath.Join(outside, "later"),
		"fixtures/a.json": outside, "in": "fixtures"} {
		if os.Symlink(to, link) != nil {
			t.Skip("it needs symbolic links")
		}
	}
	for line := range strings.Lines(`secret = "x"
sign_with = "x"
tunnel = "auto"
public-url = "https://a.test"
register = ["all"]
relay = false
history = "a.db"
skip-verify = true
yes = true
demo = true
config = "a.toml"
FIZZY_API_URL = "http://localhost:1"
fizzy-token = "x"
listen = "0.0.0.0:1"
listen = "[::]:1"
listen = "localhost.a.test:1"
forward = ["3000", "a.test"]
forward = "localhost:1@a.test"
forward = "http://me:hunter2@localhost"
to = "127.0.0.1.a.test"
header = "Authorization: hunter2"
dir = "a/../.."
dir = "~/a"
dir = "out/new"
dir = "dangling/new"
env-file = "/etc/passwd"
with = "fixtures"
with = "in"`) {
		_, err := load(t, line)
		if err == nil || !regexp.MustCompile(`line 1: .*file cannot .* type`).MatchString(err.Error()) ||
			strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", line, err)
		}
	}
	if _, err := load(t, "listen = 'localhost:1'\nforward = 'https://shop.localhost'\nto = '[::1]:1'\nheader "+
		"= 'Cookie:'\ndir = 'in/new'"); err != nil {
		t.Error(err)
	}
}

func TestTheNearestFileIsFoundAndItsPathsAreItsOwn(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("app/deep/"+FileName, 0o700))
	must(t, os.WriteFile(FileName, nil, 0o600))
	must(t, os.WriteFile("app/"+FileName, []byte("dir = 'spec'"), 0o600))
	histories := map[string]string{}
	for _, c := range [][2]string{{".", ""}, {"app", "spec"}, {"deep", filepath.Join("..", "spec")}} {
		t.Chdir(c[0])
		f, err := Load(Find(), flags())
		must(t, err)
		if got := f.Get("dir"); got != c[1] {
			t.Errorf("in %s, dir is %q", c[0], got)
		}
		histories[c[0]] = f.History("data")
	}
	if histories["app"] != histories["deep"] || histories["app"] == histories["."] {
		t.Error(histories)
	}
}

func TestAProjectsHistoryKeepsItsName(t *testing.T) {
	if filepath.Separator != '/' {
		t.Skip("the digest is of a path with slashes")
	}
	f := File{Path: "../" + FileName, folder: "/src/my shop"}
	if got := f.History("data"); got != "data/projects/my_shop-27ad91f8d379/history.db" {
		t.Error(got)
	}
}

func TestEverySettingInTheTemplateWorks(t *testing.T) {
	t.Chdir(t.TempDir())
	if got, err := load(t, string(template)); got != "" || err != nil {
		t.Errorf("as it is written: %s (%v)", got, err)
	}
	got, err := load(t, regexp.MustCompile(`(?m)^# ([a-z]+ = |\[\[)`).ReplaceAllString(string(template), "$1"))
	if strings.Count(got, ";") != 5 {
		t.Errorf("%s (%v)", got, err)
	}
	if err := Create(FileName); err == nil {
		t.Error("it overwrote a file")
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{string(template), "listen = 1\nforward = ['3000']\n[[sender]]\nname = " +
		"'a'\nheader = 'A'\n[sender.personal]", "sender = [{name = 'a'}]\ndir = 'a'"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file := File{folder: filepath.FromSlash("/no/such/project")}
		if file.read(text, flags()) != nil {
			return
		}
		for _, s := range file.Settings {
			if typedOnly[s.Flag] != "" || allowed[s.Flag] == nil {
				t.Errorf("%q sets %s", text, s.Flag)
			}
		}
	})
}

func TestEachSettingThatEditsOrWidensIsNamed(t *testing.T) {
	f := File{Path: FileName}
	got := f.Warning([]Setting{
		{Flag: "set", Values: []string{"a=b"}}, {Flag: "theme", Values: []string{"dark"}},
		{Flag: "accept-all", Values: []string{"false"}}, {Flag: "forward-all", Values: []string{"true"}},
	})
	const want = "fizztap.toml sets set (edits each body before it is signed) and " +
		"forward-all (passes forgeries to your app)."
	if got != want {
		t.Error(got)
	}
}

// The time for each sender should not grow with their number.
func BenchmarkLoad(b *testing.B) {
	for _, count := range []int{500, 5000} {
		var text strings.Builder
		for i := range count {
			fmt.Fprintf(&text, "[[sender]]\nname = 's%d'\nheader = 'S%[1]d-Seal'\naction = 'body:kind'\n", i)
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				if err := new(File).read(text.String(), flags()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

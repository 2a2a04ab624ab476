//go:build unix

package e2e

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func pages(t *testing.T) map[string]string {
	guides, _ := filepath.Glob("../../docs/*.md")
	reference, _ := filepath.Glob("../../docs/reference/*.md")
	texts := map[string]string{}
	for _, name := range slices.Concat(guides, reference, []string{"../../README.md"}) {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[name] = string(text)
	}
	return texts
}

var (
	shownCommand = regexp.MustCompile(`(?m)^fizztap (list|show|diff|wait|save|send|check|clear|--)\S*.*$`)
	shellBlock   = regexp.MustCompile("(?s)```sh\n(.*?)```")
)

// The command reference is generated from --help, so this runs those examples too. The ones that
// open a tunnel are left out, as they would contact a public service.
func TestTheManualsCommandsWork(t *testing.T) {
	t.Parallel()
	for name, text := range pages(t) {
		lines := shownCommand.FindAllString(strings.Join(shellBlock.FindAllString(text, -1), "\n"), -1)
		lines = slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, "--tunnel") })
		if len(lines) == 0 {
			continue
		}
		clearing := func(line string) int { return strings.Count(line, "fizztap clear") }
		// Clearing comes last, as the other commands need the history.
		slices.SortStableFunc(lines, func(a, b string) int { return clearing(a) - clearing(b) })
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			const secret = "fizztap-test-secret"
			app := homeIn(t).start("--secret", secret)
			h := homeIn(t)
			m := h.start("--secret", secret, "--forward", testkit.FreeAddress(t))
			h.env = append(h.env, "FIZZTAP_LISTEN="+m.address)
			h.shell("fizztap send card_published card_closed && fizztap save 1 2").succeeds()
			h.run("send", "1", "--to", homeIn(t).monitor().address).exits(1) // so that one has app:failed
			h.run("send", "2", "--to", app.address).succeeds()               // and one has app:200
			for _, line := range lines {
				line = strings.NewReplacer("localhost:3000", app.address, "YOUR_SECRET", secret).Replace(line)
				switch other := homeIn(t, "FIZZTAP_LISTEN=0"); {
				case strings.HasPrefix(line, "fizztap diff"):
					h.shell(line + " || [ $? = 1 ]").succeeds() // exit code 1 only says that they differ
				case !strings.HasPrefix(line, "fizztap --"):
					h.shell(line).succeeds()
				case strings.Contains(line, "--count"):
					other.shell(line).succeeds()
				default:
					monitor := other.launch(other.command(context.Background(), "sh", "-c", "exec "+line))
					equal(t, line, monitor.stop(syscall.SIGTERM), 0)
				}
			}
		})
	}
}

// frameworkProbes succeed where a language and the framework that its example uses are installed.
var frameworkProbes = map[string][]string{
	"go":      {"version"},
	"ruby":    {"-e", `gem "actionpack"; gem "minitest"`},
	"node":    {"-e", `require.resolve("express"); require.resolve("supertest")`},
	"python3": {"-c", "import flask"},
}

func TestTheManualsTestsPassAndCanFail(t *testing.T) {
	h := newHome(t)
	h.monitor().events(testkit.Event{Title: "Café <b>"})
	h.run("save", "last").succeeds()
	// They run with the user's environment, which knows where their tools are. Debian keeps Node's packages apart.
	run := func(words ...string) ([]byte, error) {
		command := exec.Command(words[0], words[1:]...)
		command.Dir = h.dir
		command.Env = append(os.Environ(), "GOWORK=", "GOFLAGS=", "PYTHONDONTWRITEBYTECODE=1",
			"NODE_PATH="+os.Getenv("NODE_PATH")+":/usr/share/nodejs")
		return command.CombinedOutput()
	}
	clone, _ := filepath.Abs("../..")
	h.write("go.mod", "module webhook\n")
	if out, err := run("go", "work", "init", ".", clone); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	examples := regexp.MustCompile("(?s)in `([\\w.]+)`, run by `([^`]+)`:\n\n```\\w+\n(.*?)```").
		FindAllStringSubmatch(pages(t)["../../docs/test-your-handler.md"], -1)
	equal(t, "the examples", len(examples), 4)
	for _, example := range examples {
		file, words, source := example[1], strings.Fields(example[2]), example[3]
		t.Run(words[0], func(t *testing.T) {
			if out, err := run(append(words[:1:1], frameworkProbes[words[0]]...)...); err != nil {
				t.Skipf("%s or its framework is not installed: %v\n%.200s", words[0], err, out)
			}
			h.write(file, source)
			if out, err := run(words...); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
			// The handler comes last or holds the only secret, so this makes it refuse the fixture.
			at := strings.LastIndex(source, "-secret")
			h.write(file, source[:at]+"-other"+source[at:])
			if out, err := run(words...); err == nil || !strings.Contains(string(out), "401") {
				t.Errorf("with another secret: %v\n%s", err, out)
			}
		})
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for name, text := range texts {
		for _, link := range regexp.MustCompile(`\]\(([^)# ]*)#?([^) ]*)\)`).FindAllStringSubmatch(text, -1) {
			target := filepath.Join(filepath.Dir(name), cmp.Or(link[1], filepath.Base(name)))
			_, err := os.Stat(target)
			heading := "# " + strings.ReplaceAll(link[2], "-", " ") + "\n"
			page := strings.ReplaceAll(strings.ToLower(texts[target]), "-", " ")
			if err != nil || link[2] != "" && !strings.Contains(page, heading) {
				t.Errorf("%s links to %s", name, link[0])
			}
		}
		if path := strings.TrimPrefix(name, "../../"); path != "README.md" {
			contains(t, texts["../../README.md"], "("+path+")")
		}
	}
}

func TestTheManualHasAtMostTenGuides(t *testing.T) {
	if guides, _ := filepath.Glob("../../docs/*.md"); len(guides) == 0 || len(guides) > 10 {
		t.Errorf("docs has %d guides: add to one of ten, or put what is only looked up in docs/reference", len(guides))
	}
}

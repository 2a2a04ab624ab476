package tunnel

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// The test binary stands in for a tunnel program when it is started under that
// name. It prints the lines of its script, except for these steps.
const (
	wait     = "<wait>"     // until killed or interrupted
	pause    = "<pause>"    // until the test calls resume
	fail     = "<fail>"     // exit with status 1
	deaf     = "<deaf>"     // ignore interrupts
	delegate = "<delegate>" // leave the rest to a child, as a wrapper script does

	folderVariable = "STANDIN_FOLDER"
	skipVariable   = "STANDIN_DELEGATED"
)

// fakeProgram is the folder that holds a stand-in, its script and its record.
type fakeProgram string

// record is what a stand-in found when it started.
type record struct {
	PID    int
	Args   []string
	Env    []string
	Stdin  string
	Config string
}

func install(t *testing.T, name string, script ...string) fakeProgram {
	t.Helper()
	folder := t.TempDir()
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	if err := os.Symlink(must(os.Executable()), filepath.Join(folder, name)); err != nil {
		t.Skipf("cannot link a stand-in program: %v", err)
	}
	writeFile(t, filepath.Join(folder, "script"), strings.Join(script, "\n"))
	t.Setenv("PATH", folder)
	t.Setenv(folderVariable, folder)
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	return fakeProgram(folder)
}

func (p fakeProgram) file(name string) string { return filepath.Join(string(p), name) }

func (p fakeProgram) resume(t *testing.T) { writeFile(t, p.file("resume"), "") }

func (p fakeProgram) record(t *testing.T) (r record) {
	t.Helper()
	if !eventually(func() bool {
		text, err := os.ReadFile(p.file("record"))
		return err == nil && json.Unmarshal(text, &r) == nil
	}) {
		t.Fatal("the program never started")
	}
	return r
}

// actAsProgram does not return in a stand-in. Under the name "monitor" it plays
// fizztap itself, running ngrok's stand-in.
func actAsProgram() {
	name := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	switch {
	case name == "monitor":
		must(New(Config{Kind: "ngrok", Local: "127.0.0.1:4747"})).Run(context.Background(), func(Status) {})
	case slices.Contains(Kinds(), name):
		fakeProgram(os.Getenv(folderVariable)).play()
	default:
		return
	}
	os.Exit(0)
}

func (p fakeProgram) play() {
	script := strings.Split(string(must(os.ReadFile(p.file("script")))), "\n")
	if script[0] == delegate && os.Getenv(skipVariable) == "" {
		child := exec.Command(os.Args[0])
		child.Env, child.Stdout = append(os.Environ(), skipVariable+"=1"), os.Stdout
		_ = child.Run()
		return
	}
	r := record{PID: os.Getpid(), Args: os.Args[1:], Env: os.Environ(), Stdin: string(must(io.ReadAll(os.Stdin)))}
	if i := slices.Index(r.Args, "--config"); i >= 0 {
		r.Config = string(must(os.ReadFile(r.Args[i+1])))
	}
	_ = os.WriteFile(p.file("record"), must(json.Marshal(r)), 0o600)
	for _, step := range script {
		p.perform(step)
	}
}

func (p fakeProgram) perform(step string) {
	switch step {
	case wait:
		time.Sleep(3 * patience)
	case pause:
		eventually(func() bool { return os.Remove(p.file("resume")) == nil })
	case fail:
		os.Exit(1)
	case deaf:
		signal.Ignore(os.Interrupt)
	case delegate:
	default:
		if strings.Contains(os.Args[0], "cloudflared") {
			fmt.Fprintln(os.Stderr, step)
		} else {
			fmt.Println(step)
		}
	}
}

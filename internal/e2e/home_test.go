//go:build unix

package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// home is an empty home folder, which is also the working folder, and an environment with nothing of the user's.
type home struct {
	testing.TB
	dir string
	env []string
}

// newHome also lets the test run beside others, as it shares nothing with them.
func newHome(t *testing.T, env ...string) *home {
	t.Parallel()
	return homeIn(t, env...)
}

func homeIn(tb testing.TB, env ...string) *home {
	dir := tb.TempDir()
	return &home{tb, dir, append([]string{
		"HOME=" + dir, "XDG_DATA_HOME=" + dir, "TMPDIR=" + dir, "LANG=C.UTF-8", "TZ=UTC",
		// Its own bin comes first, for stand-in programs.
		"PATH=" + dir + "/bin:" + filepath.Dir(binary) + ":" + os.Getenv("PATH"),
		"GORACE=halt_on_error=1 atexit_sleep_ms=0",
	}, env...)}
}

func (h *home) path(name string) string { return filepath.Join(h.dir, name) }
func (h *home) history() string         { return h.path("fizztap/history.db") }

func (h *home) must(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

func (h *home) write(name, content string) {
	h.Helper()
	h.must(os.MkdirAll(filepath.Dir(h.path(name)), 0o700))
	h.must(os.WriteFile(h.path(name), []byte(content), 0o600))
}

// program installs a shell script as a command. Another process writes it, as a
// file that this one had open could not be run while a fork held on to it.
func (h *home) program(name, script string) {
	h.Helper()
	h.write("script", "#!/bin/sh\n"+script+"\n")
	h.shell("mkdir -p bin && cp script bin/" + name + " && chmod +x bin/" + name).succeeds()
}

func (h *home) read(name string) string {
	h.Helper()
	content, err := os.ReadFile(h.path(name))
	h.must(err)
	return string(content)
}

func (h *home) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env = h.dir, h.env
	return cmd
}

// outcome is how a command ended.
type outcome struct {
	testing.TB
	line           string
	code           int
	stdout, stderr string
}

func (h *home) run(args ...string) outcome  { h.Helper(); return h.exec(binary, args...) }
func (h *home) shell(script string) outcome { h.Helper(); return h.exec("sh", "-c", script) }

func (h *home) exec(name string, args ...string) outcome {
	h.Helper()
	ctx, cancel := context.WithTimeout(h.Context(), 4*testkit.Patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := h.command(ctx, name, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		h.Fatal(err)
	}
	return outcome{h.TB, strings.Join(args, " "), cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func (o outcome) exits(code int, says ...string) outcome {
	o.Helper()
	if o.code != code {
		o.Fatalf("%.200s: exit %d, want %d\n%.2000s%s", o.line, o.code, code, o.stdout, o.stderr)
	}
	contains(o, o.stdout+o.stderr, says...)
	return o
}

func (o outcome) succeeds(says ...string) outcome { o.Helper(); return o.exits(0, says...) }

// failsWithOneLine is how a start that cannot work must end.
func (o outcome) failsWithOneLine(says ...string) {
	o.Helper()
	if o.exits(1, says...); o.stdout != "" || strings.Count(o.stderr, "\n") != 1 {
		o.Errorf("want one line on stderr, got %q and %q", o.stdout, o.stderr)
	}
}

func contains(tb testing.TB, text string, wants ...string) {
	tb.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			tb.Errorf("%q is missing from:\n%.4000s", want, text)
		}
	}
}

func lacks(tb testing.TB, text string, unwanted ...string) {
	tb.Helper()
	for _, word := range unwanted {
		if strings.Contains(text, word) {
			tb.Errorf("%q should not be in:\n%.4000q", word, text)
		}
	}
}

func equal[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s is %.300v, want %.300v", what, got, want)
	}
}

// record is the JSON that users' scripts read.
type record struct {
	Seq                                           int64
	Method, Path, Action, ID, Board               string
	Sender                                        string `json:"provider"`
	Actor, Title, Summary, URL, Signature, Reason string
	Detail, Body                                  string
	Status                                        int
	BodyBase64                                    []byte `json:"body_base64"`
	DuplicateOf                                   int64  `json:"duplicate_of"`
	Headers                                       http.Header
	Forwards                                      []struct {
		Target, Kind, URL, Error, Body string
		Status                         int
		Waiting, Resigned              bool
		Headers                        http.Header
	}
}

func (h *home) records(lines string) (records []record) {
	h.Helper()
	for line := range strings.Lines(lines) {
		records = append(records, record{})
		h.must(json.Unmarshal([]byte(line), &records[len(records)-1]))
	}
	return records
}

func (h *home) list(query ...string) []record {
	h.Helper()
	return h.records(h.run(append([]string{"list", "--json"}, query...)...).succeeds().stdout)
}

func (h *home) last() record {
	h.Helper()
	return h.records(h.run("show", "last", "--json").succeeds().stdout)[0]
}

// stream collects what a running process writes.
type stream struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (s *stream) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(p)
}

func (s *stream) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// process is a running monitor.
type process struct {
	*home
	cmd            *exec.Cmd
	address        string
	stdout, stderr stream
	exited         chan struct{}
}

var listening = regexp.MustCompile(`http://(127\.0\.0\.1:\d+)\s`)

// monitor starts one that holds the secret, without a terminal.
func (h *home) monitor(args ...string) *process {
	h.Helper()
	return h.start(append([]string{"--secret", testkit.Secret}, args...)...)
}

func (h *home) start(args ...string) *process {
	h.Helper()
	return h.launch(h.monitorCommand(args...))
}

func (h *home) monitorCommand(args ...string) *exec.Cmd {
	return h.command(context.Background(), binary, append([]string{"--listen", "0"}, args...)...)
}

func (h *home) launch(cmd *exec.Cmd) *process {
	h.Helper()
	p := &process{home: h, cmd: cmd}
	if cmd.Stderr = &p.stderr; cmd.Stdout == nil {
		cmd.Stdout = &p.stdout
	}
	h.must(cmd.Start())
	p.watch()
	p.says("listening on")
	p.address = listening.FindStringSubmatch(p.stderr.String())[1]
	return p
}

func (p *process) watch() {
	p.exited = make(chan struct{})
	go func() { _ = p.cmd.Wait(); close(p.exited) }()
	p.Cleanup(func() {
		const raceFound = 66
		if p.stop(syscall.SIGKILL) == raceFound {
			p.Error("the race detector stopped the monitor")
		}
		if p.Failed() {
			p.Logf("the monitor's stderr:\n%s", p.stderr.String())
		}
	})
}

// says waits for a notice.
func (p *process) says(text string) {
	p.Helper()
	testkit.Until(p, "the notice "+text, func() bool { return strings.Contains(p.stderr.String(), text) })
}

func (p *process) wait() (code int) {
	p.Helper()
	testkit.Until(p, "the monitor to exit", func() bool {
		select {
		case <-p.exited:
			return true
		default:
			return false
		}
	})
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) stop(signal syscall.Signal) (code int) {
	p.Helper()
	_ = p.cmd.Process.Signal(signal) // it may have exited already
	return p.wait()
}

func (p *process) post(r delivery.Request) testkit.Response {
	p.Helper()
	return testkit.Post(p, p.address, r)
}

// deliver posts requests that must be accepted.
func (p *process) deliver(requests ...delivery.Request) {
	p.Helper()
	for _, r := range requests {
		if answer := p.post(r); answer.Status != http.StatusOK {
			p.Fatalf("answered %d %s", answer.Status, answer.Body)
		}
	}
}

func (p *process) events(events ...testkit.Event) {
	p.Helper()
	for _, e := range events {
		p.deliver(e.Request())
	}
}

func forged(e testkit.Event) delivery.Request {
	return testkit.FromFizzy(e.Body(), "someone else's secret")
}

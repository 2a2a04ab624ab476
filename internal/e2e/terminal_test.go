//go:build unix

package e2e

import (
	"encoding/base64"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/term"

	"github.com/fizztap/fizztap/internal/testkit"
)

// terminal is the program in a pseudo-terminal, with an emulator for its screen.
type terminal struct {
	*process
	pty, tty *os.File
	before   *term.State
	raw      stream // every byte that it wrote

	mu      sync.Mutex
	screen  *vt.Emulator
	changed chan struct{}
}

// ui starts a monitor that holds the secret, and waits for its first frame.
func (h *home) ui(width, height int, args ...string) *terminal {
	h.Helper()
	return h.uiWithoutSecret(width, height, append([]string{"--secret", testkit.Secret}, args...)...)
}

func (h *home) uiWithoutSecret(width, height int, args ...string) *terminal {
	h.Helper()
	t := h.inTerminal(width, height, h.monitorCommand(args...))
	t.shows("q quit")
	if match := listening.FindStringSubmatch(t.text()); match != nil {
		t.address = match[1]
	}
	return t
}

func (h *home) inTerminal(width, height int, cmd *exec.Cmd) *terminal {
	h.Helper()
	screen := vt.NewEmulator(width, height)
	t := &terminal{process: &process{home: h, cmd: cmd}, screen: screen, changed: make(chan struct{}, 1)}
	var err error
	t.pty, t.tty, err = pty.Open()
	h.must(err)
	h.must(pty.Setsize(t.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}))
	t.before, err = term.GetState(int(t.tty.Fd()))
	h.must(err)
	// Under this TERM, Bubble Tea does not ask for the background colour.
	cmd.Env = append([]string{"TERM=tmux-256color"}, cmd.Env...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = t.tty, t.tty, t.tty
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	h.must(cmd.Start())
	h.Cleanup(func() { t.tty.Close(); t.pty.Close() })
	t.watch()
	go func() { _, _ = io.Copy(t, t.pty) }() // it ends when the terminal is closed
	return t
}

func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	select {
	case t.changed <- struct{}{}:
	default:
	}
	_, _ = t.raw.Write(p) // a buffer takes everything
	return t.screen.Write(p)
}

func (t *terminal) text() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.screen.String()
}

func (t *terminal) resize(width, height int) {
	t.Helper()
	t.mu.Lock()
	t.screen.Resize(width, height)
	t.mu.Unlock()
	t.must(pty.Setsize(t.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}))
}

const (
	enter = "\r"
	esc   = "\x1b"
)

func (t *terminal) press(keys string) {
	t.Helper()
	_, err := t.pty.WriteString(keys)
	t.must(err)
}

func (t *terminal) paste(text string) { t.Helper(); t.press("\x1b[200~" + text + "\x1b[201~") }

// until waits for the screen, with its white space folded so that wrapping does not matter, to pass a test.
func (t *terminal) until(what string, holds func(screen string) bool) {
	t.Helper()
	for deadline := time.After(testkit.Patience); !holds(strings.Join(strings.Fields(t.text()), " ")); {
		select {
		case <-t.changed:
		case <-deadline:
			t.Fatalf("gave up waiting for %s; the screen is:\n%s", what, t.text())
		}
	}
}

func (t *terminal) shows(texts ...string) {
	t.Helper()
	t.until(strings.Join(texts, " and "), func(screen string) bool {
		return !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(screen, text) })
	})
}

func (t *terminal) hides(text string) {
	t.Helper()
	t.until(text+" to go", func(screen string) bool { return !strings.Contains(screen, text) })
}

var osc52 = regexp.MustCompile("\x1b]52;c;([^\a]*)\a")

// clipboard is what the program last asked the terminal to copy.
func (t *terminal) clipboard() string {
	t.Helper()
	sequences := osc52.FindAllStringSubmatch(t.raw.String(), -1)
	if sequences == nil {
		t.Fatal("nothing was copied")
	}
	text, err := base64.StdEncoding.DecodeString(sequences[len(sequences)-1][1])
	t.must(err)
	return string(text)
}

// restored waits for the exit, and checks that the terminal is as it was found.
func (t *terminal) restored() {
	t.Helper()
	equal(t, "the exit code", t.wait(), 0)
	testkit.Until(t, "the main screen and the cursor", func() bool {
		raw := t.raw.String()
		return strings.LastIndex(raw, "\x1b[?1049l") > strings.LastIndex(raw, "\x1b[?1049h") &&
			strings.LastIndex(raw, "\x1b[?25h") > strings.LastIndex(raw, "\x1b[?25l")
	})
	if after, err := term.GetState(int(t.pty.Fd())); err != nil || *after != *t.before {
		t.Errorf("the terminal's modes were not restored (%v)", err)
	}
}

//go:build unix

package tunnel

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// isRunning does not count a zombie, since a container may have nothing that reaps orphans.
func isRunning(pid int) bool {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return syscall.Kill(pid, 0) == nil && !strings.Contains(string(stat), ") Z ")
}

func wantEnded(t *testing.T, pid int) {
	t.Helper()
	if !eventually(func() bool { return !isRunning(pid) }) {
		_ = syscall.Kill(pid, syscall.SIGKILL)
		t.Error("the program was left running")
	}
}

func TestChildIsOutOfTheTerminalsReach(t *testing.T) {
	_, program := startChild(t, "ngrok", wait)
	if pid := program.record(t).PID; must(unix.Getsid(pid)) != pid {
		t.Error("it shares our session")
	}
}

func TestRunReturnsOnlyOnceTheChildIsGone(t *testing.T) {
	for name, c := range map[string]struct {
		script []string
		grace  time.Duration
	}{
		"obeys the interrupt":   {[]string{ngrokStarted, wait}, 2 * patience},
		"ignores the interrupt": {[]string{deaf, ngrokStarted, wait}, 20 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			program := install(t, "ngrok", c.script...)
			s := newSession(t, Config{Kind: "ngrok"})
			s.timing.stop = c.grace
			s.start().await(Up)
			s.stop()
			if isRunning(program.record(t).PID) {
				t.Error("it is still running")
			}
		})
	}
}

func TestProgramBehindAWrapperIsStoppedToo(t *testing.T) {
	program := install(t, "ngrok", delegate, deaf, ngrokStarted, wait)
	s := newSession(t, Config{Kind: "ngrok"})
	s.timing.stop = 20 * time.Millisecond
	s.start().await(Up)
	s.stop()
	wantEnded(t, program.record(t).PID)
}

func TestNoChildOutlivesAKilledMonitor(t *testing.T) {
	for _, script := range [][]string{{wait}, {delegate, wait}} {
		program := install(t, "ngrok", script...)
		monitor := exec.Command(must(os.Executable()))
		monitor.Args = []string{"monitor"}
		if err := monitor.Start(); err != nil {
			t.Fatal(err)
		}
		pid := program.record(t).PID
		_ = monitor.Process.Kill()
		_ = monitor.Wait()
		wantEnded(t, pid)
	}
}

func TestProgramThatCannotStartIsFinal(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(folder+"/ngrok", []byte("\x00 built for another machine"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder)
	newSession(t, Config{Kind: "ngrok"}).start().awaitDown(true, "cannot start", "install it again")
}

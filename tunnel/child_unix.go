//go:build unix

package tunnel

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// detach gives the child a session of its own, so it has no terminal to read
// or to be interrupted from, and its whole group can be signalled.
func detach(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
}

// tie starts a shell that kills the child's group when a pipe from us closes,
// which happens however we die. That covers systems with no parent-death signal,
// and programs behind a wrapper script, which that signal would not reach.
// Release kills whatever is left of the group.
func tie(child *os.Process) (release func()) {
	guard := exec.Command("/bin/sh", "-c", `read -r line; kill -s KILL -- "-$1"`, "fizztap-guard", strconv.Itoa(child.Pid))
	guard.Env = []string{}
	guard.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	pipe, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return func() { _ = syscall.Kill(-child.Pid, syscall.SIGKILL) }
	}
	return func() {
		_ = pipe.Close()
		_ = guard.Wait() // it fails when nothing was left to kill
	}
}

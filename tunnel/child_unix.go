//go:build unix

package tunnel

import (
	"fmt"
	"os/exec"
	"runtime"
	"syscall"
)

// runTied runs cmd such that neither it nor anything it starts outlives this
// call or this process. In a session of its own, it has no terminal to read or
// to be interrupted from, and its whole group can be signalled.
func runTied(cmd *exec.Cmd) error {
	// Linux sends the parent-death signal when the starting thread ends, so
	// that thread must stay ours.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }

	watch, release := startGuard()
	defer release()
	if err := cmd.Start(); err != nil {
		return err
	}
	watch(cmd.Process.Pid)
	return cmd.Wait()
}

// startGuard starts a shell that kills the watched group when a pipe from us
// closes: on release, or however we die. That covers systems with no
// parent-death signal, and programs behind a wrapper script, which that signal
// would not reach. Without /bin/sh the child goes unguarded.
func startGuard() (watch func(group int), release func()) {
	const script = `read -r group || exit; read -r end; kill -s KILL -- "-$group"`
	guard := exec.Command("/bin/sh", "-c", script, "fizztap-guard")
	guard.Env = []string{}
	guard.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	pipe, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return func(int) {}, func() {}
	}
	watch = func(group int) { _, _ = fmt.Fprintln(pipe, group) }
	release = func() {
		_ = pipe.Close()
		_ = guard.Wait() // it fails when nothing was left to kill
	}
	return watch, release
}

//go:build unix

package console

import (
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// RunInBackground reports whether the shell started this process as a background job. If so, the
// process must not read the terminal, and from now on writing to it cannot get the process stopped.
func (c *Console) RunInBackground() bool {
	own, _ := unix.Getpgid(0) // a process always has a group
	for _, stream := range []*os.File{c.out, c.err} {
		if foreground, err := unix.IoctlGetInt(int(stream.Fd()), unix.TIOCGPGRP); err == nil && foreground != own {
			signal.Ignore(unix.SIGTTOU)
			return true
		}
	}
	return false
}

//go:build unix && !linux

package tunnel

import "syscall"

// dieWithParent has no signal to ask for on macOS, where the guard stands alone.
func dieWithParent(*syscall.SysProcAttr) {}

//go:build unix && !linux

package tunnel

import "syscall"

// dieWithParent does nothing: these systems have no parent-death signal, so only startGuard's shell ends the child.
func dieWithParent(*syscall.SysProcAttr) {}

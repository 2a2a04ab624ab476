//go:build !(linux || darwin || freebsd)

package history

// Without a figure, a full disk is learnt from the write that fails.
func freeSpace(string) (free int64, known bool) { return 0, false }

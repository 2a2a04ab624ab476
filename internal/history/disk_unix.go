//go:build linux || darwin || freebsd

package history

import "golang.org/x/sys/unix"

func freeSpace(dir string) (free int64, known bool) {
	var stat unix.Statfs_t
	// Some network file systems answer with zeros.
	if unix.Statfs(dir, &stat) != nil || stat.Blocks == 0 {
		return 0, false
	}
	return int64(stat.Bavail) * int64(stat.Bsize), true //nolint:unconvert // the types differ by system
}

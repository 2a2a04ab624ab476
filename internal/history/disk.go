package history

import (
	"os"
	"path/filepath"
)

// diskReserve is left free so that clear, which must write in order to delete, can still run.
const diskReserve = 512 << 10

// diskHasRoom reports whether a write leaves enough room to checkpoint the log into the file.
// A log that cannot be checkpointed takes no more writes, not even deletions.
func (w *writer) diskHasRoom(size int64) bool {
	fits := func() bool {
		free, known := freeSpace(filepath.Dir(w.store.path))
		needed := 2*size + diskReserve // once in the log and once in the file
		const plenty = 4 << 30
		if !known || free > needed+plenty {
			return true
		}
		if log, err := os.Stat(w.store.path + "-wal"); err == nil {
			needed += log.Size()
		}
		return free > needed
	}
	return fits() || w.conn.truncateLog() && fits()
}

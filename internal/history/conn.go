package history

import (
	"fmt"
	"time"

	sqlite3 "modernc.org/sqlite/lib"
)

// Fizzy waits 7 s for its answer, so a lock is waited for a little less.
const (
	lockPatience = 5 * time.Second
	lockRetry    = 250 * time.Microsecond
)

// conn is the one connection that writes. It belongs to the writer's goroutine.
type conn struct {
	*direct
	pageSize int64
}

const (
	// Five typical bodies fill a page of this size. With 4 KiB pages, each body leaves a third of its page empty.
	newPageSize = 16 << 10
	// The log is folded into the file when it reaches this size. Senders wait meanwhile.
	logSize = 8 << 20
)

func openConn(path string, limits Limits) (*conn, error) {
	d, err := openDirect(path)
	if err != nil {
		return nil, err
	}
	c := &conn{direct: d}
	// The first two take effect only on a new file. fullfsync is for macOS, whose fsync stops at the drive's cache.
	// secure_delete overwrites what is cleared.
	err = c.script(fmt.Sprintf(`PRAGMA page_size = %d; PRAGMA auto_vacuum = INCREMENTAL;
		PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;
		PRAGMA wal_autocheckpoint = %d; PRAGMA journal_size_limit = %d;
		PRAGMA cache_size = -8192; PRAGMA temp_store = MEMORY; PRAGMA busy_timeout = 0`,
		newPageSize, max(min(logSize, limits.Size/4)/newPageSize, 1), 2*logSize))
	if err == nil {
		err = c.migrate()
	}
	if err == nil {
		err = c.scan(`PRAGMA page_size`, nil, &c.pageSize)
	}
	if err != nil {
		_ = c.close() // the first error is the one that explains
		return nil, err
	}
	return c, nil
}

func (c *conn) transaction(work func() error) error {
	if err := retryWhileLocked(lockPatience, func() error { return c.exec(`BEGIN IMMEDIATE`) }); err != nil {
		return err
	}
	err := work()
	if err == nil {
		err = c.exec(`COMMIT`)
	}
	if err != nil {
		_ = c.exec(`ROLLBACK`) // after some failures SQLite has rolled back already
	}
	return err
}

// retryWhileLocked stands in for SQLite's own waiting, whose sleeps grow to
// 100 ms: too long for a sender, and too seldom to find a gap in a busy monitor's writes.
func retryWhileLocked(patience time.Duration, try func() error) error {
	for start := time.Now(); ; time.Sleep(lockRetry) {
		if err := try(); sqliteCode(err) != sqlite3.SQLITE_BUSY || time.Since(start) > patience {
			return err
		}
	}
}

// truncateLog folds the log into the file and empties it, if no reader or writer is in the way.
func (c *conn) truncateLog() (done bool) {
	var busy, logged, moved int
	// The passive pass does the copying without holding the write lock.
	return c.scan(`PRAGMA wal_checkpoint(PASSIVE)`, nil, &busy, &logged, &moved) == nil &&
		c.scan(`PRAGMA wal_checkpoint(TRUNCATE)`, nil, &busy, &logged, &moved) == nil && busy == 0
}

package history

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// The errors that callers tell apart.
var (
	ErrNone        = errors.New("there is no history yet")
	ErrNotFound    = errors.New("no such delivery")
	ErrFull        = errors.New("history is full")
	ErrDiskFull    = errors.New("the disk is full")
	ErrLocked      = errors.New("is locked by another program")
	ErrBodyDamaged = errors.New("its body is damaged on disk")
	ErrDamaged     = errors.New("is damaged")
)

var (
	errClosed = errors.New("it is closed")
	errMoved  = errors.New("the file was moved or deleted, so nothing written to it would be found again; " +
		"restart fizztap")
)

// explain turns a failure into a line that names the file and the way out.
func (s *Store) explain(err error) error {
	var pathErr *fs.PathError
	switch code := sqliteCode(err); {
	case err == nil, errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, ErrBodyDamaged): // the rest of the file may well be sound
		return err
	case errors.Is(err, ErrFull):
		return fmt.Errorf("%w: run fizztap clear, or raise --max-history", err)
	case errors.Is(err, ErrDiskFull), errors.Is(err, syscall.ENOSPC), code == sqlite3.SQLITE_FULL:
		return fmt.Errorf("%w under %s: free some space, or run fizztap clear", ErrDiskFull, s.path)
	case errors.Is(err, ErrDamaged), code == sqlite3.SQLITE_CORRUPT, code == sqlite3.SQLITE_NOTADB:
		s.damaged.Store(true)
		return fmt.Errorf("history %s %w or is not a history file, and was left untouched: "+
			"move it away, or pass --history with another file", s.path, ErrDamaged)
	case code == sqlite3.SQLITE_BUSY, code == sqlite3.SQLITE_LOCKED:
		return fmt.Errorf("history %s %w: close that program, or pass --history with another file", s.path, ErrLocked)
	case errors.As(err, &pathErr):
		return fmt.Errorf("cannot use history %s (%s: %w): pass --history with a file that you can write",
			s.path, pathErr.Path, pathErr.Err)
	case code == sqlite3.SQLITE_READONLY, code == sqlite3.SQLITE_CANTOPEN, code == sqlite3.SQLITE_PERM:
		return fmt.Errorf("cannot write to history %s or its folder: "+
			"fix the permissions, or pass --history with another file", s.path)
	case code == sqlite3.SQLITE_IOERR:
		return fmt.Errorf("history %s: %w: check the disk's space and quota", s.path, err)
	}
	return fmt.Errorf("history %s: %w", s.path, err)
}

func sqliteCode(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xff // the rest is an extended code
	}
	return 0
}

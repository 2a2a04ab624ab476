// Package history keeps deliveries in SQLite. It is the only source of truth:
// readers hold a cursor, are woken when something is committed, and read what is new.
package history

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	_ "modernc.org/sqlite" // the driver
)

// Mode is what a store is opened for.
type Mode int

// The modes.
const (
	Read    Mode = iota
	Write        // beside a monitor, if one is running
	Monitor      // creates the file, and is the only monitor on it
)

// Limits bound what is kept.
type Limits struct {
	Size         int64 // the whole history
	RefusedCount int64 // deliveries that were answered 4xx and never verified
	RefusedSize  int64
}

// DefaultLimits returns the limits that hold unless the user sets others.
func DefaultLimits() Limits {
	return Limits{Size: 4 << 30, RefusedCount: 10_000, RefusedSize: 256 << 20}
}

// Store is an open history file. It is safe for concurrent use.
type Store struct {
	path    string
	reads   *sql.DB
	writer  *writer // nil in Read mode
	lock    *flock.Flock
	copyDir string // holds what is read in place of a file that could not be upgraded
	damaged atomic.Bool
	claimed sync.Map // the claimKey of each event that this process is sending

	mu       sync.Mutex
	watchers []chan struct{}
	prepared map[string]*sql.Stmt
}

// Open opens a history. A file that is damaged, foreign or from a newer version is left untouched.
func Open(path string, mode Mode, limits Limits) (*Store, error) {
	s := &Store{path: path, prepared: map[string]*sql.Stmt{}}
	if err := s.open(mode, limits); err != nil {
		_ = s.Close() // the first error is the one that explains
		return nil, err
	}
	return s, nil
}

func (s *Store) open(mode Mode, limits Limits) (err error) {
	if err := s.claim(mode); err != nil {
		return err
	}
	// Looking through a read-only connection first is what leaves a bad file as it was.
	if err := s.readFrom(s.path); err != nil {
		return err
	}
	version, err := s.inspect(mode != Read)
	switch {
	case err != nil:
		return err
	case version == 0 && mode != Monitor:
		return fmt.Errorf("%w at %s", ErrNone, s.path)
	case mode == Read && version == len(migrations):
		return nil
	case mode != Monitor && version < len(migrations):
		return s.upgradeBesideMonitor(mode, limits)
	}
	s.writer, err = startWriter(s, limits)
	return s.explain(err)
}

func (s *Store) readFrom(path string) (err error) {
	if s.reads, err = connect(path, "mode=ro"); err != nil {
		return s.explain(err)
	}
	s.reads.SetMaxOpenConns(6)
	s.reads.SetMaxIdleConns(6)
	return nil
}

// claim finds the file, and for a monitor creates and locks it.
func (s *Store) claim(mode Mode) error {
	if abs, err := filepath.Abs(s.path); err == nil {
		s.path = abs
	}
	info, err := os.Stat(s.path)
	switch {
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("history %s is not a file: give --history the name of a file", s.path)
	case mode != Monitor && errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w at %s", ErrNone, s.path)
	case mode == Monitor && err != nil:
		err = create(s.path)
	}
	if err == nil {
		// Links are resolved so that every name for the file leads to the same lock.
		var resolved string
		if resolved, err = filepath.EvalSymlinks(s.path); err == nil {
			s.path = resolved
		}
	}
	if err != nil || mode != Monitor {
		return s.explain(err)
	}
	s.lock = s.newLock()
	// CheckMonitor in another process holds the lock for an instant.
	ctx, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond)
	defer cancel()
	if locked, err := s.lock.TryLockContext(ctx, 5*time.Millisecond); err != nil && ctx.Err() == nil {
		return s.explain(err)
	} else if !locked {
		return fmt.Errorf("history %s is in use by %s: stop that one, or pass --history with another file",
			s.path, s.holder())
	}
	return nil
}

const lockSuffix = ".lock"

func (s *Store) newLock() *flock.Flock {
	return flock.New(s.path+lockSuffix, flock.SetPermissions(0o600))
}

// create sets the permissions that SQLite then copies to its -wal and -shm files.
func create(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

func connect(path, options string) (*sql.DB, error) {
	return sql.Open("sqlite", dataSource(path, options))
}

func dataSource(path, options string) string {
	// The extra slash is for Windows, where a path starts with its drive.
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	uri.RawQuery = options + "&_pragma=busy_timeout(3000)&_pragma=trusted_schema(0)"
	return uri.String()
}

// Path returns the file's absolute name, with links resolved.
func (s *Store) Path() string { return s.path }

// Watch returns a one-slot channel that is signalled after each commit made through this store.
func (s *Store) Watch() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	wake := make(chan struct{}, 1)
	s.watchers = append(s.watchers, wake)
	return wake
}

func (s *Store) wake() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, wake := range s.watchers {
		select {
		case wake <- struct{}{}:
		default:
		}
	}
}

// query runs a statement that is prepared on first use. Cancelling is noticed
// between statements, which are short: watching a context costs a goroutine each.
func (s *Store) query(ctx context.Context, text string, args ...any) (*sql.Rows, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	s.mu.Lock()
	stmt := s.prepared[text]
	s.mu.Unlock()
	if stmt == nil {
		var err error
		if stmt, err = s.reads.Prepare(text); err != nil {
			return nil, err
		}
		s.mu.Lock()
		s.prepared[text] = stmt
		s.mu.Unlock()
	}
	return stmt.Query(args...)
}

// each calls read for every row of a query, until it returns an error or errEnough.
func (s *Store) each(ctx context.Context, read func(*sql.Rows) error, text string, args ...any) error {
	rows, err := s.query(ctx, text, args...)
	if err != nil {
		return s.explain(err)
	}
	defer rows.Close()
	for rows.Next() {
		if err := read(rows); errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return s.explain(err)
		}
	}
	return s.explain(rows.Err())
}

// row reads a query's one row. If there is none, the destinations stay as they are.
func (s *Store) row(ctx context.Context, text string, args []any, into ...any) error {
	return s.each(ctx, func(rows *sql.Rows) error { return rows.Scan(into...) }, text, args...)
}

// scalar reads a query's one value, or zero if it has no row.
func scalar[T bool | int | int64 | string](ctx context.Context, s *Store, text string, args ...any) (v T, err error) {
	err = s.row(ctx, text, args, &v)
	return v, err
}

// column reads the only column of a query's rows.
func column[T int64 | string](ctx context.Context, s *Store, text string, args ...any) (values []T, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error {
		var value T
		err := rows.Scan(&value)
		values = append(values, value)
		return err
	}, text, args...)
	return values, err
}

var errEnough = errors.New("enough rows")

// Close commits what is waiting and releases the file.
func (s *Store) Close() error {
	var errs []error
	// The writer closes last, because only it can fold the log into the file.
	if s.reads != nil {
		errs = append(errs, s.reads.Close())
	}
	if s.writer != nil {
		errs = append(errs, s.writer.close())
	}
	if s.lock != nil {
		errs = append(errs, s.lock.Unlock())
	}
	if s.copyDir != "" {
		errs = append(errs, os.RemoveAll(s.copyDir))
	}
	return errors.Join(errs...)
}

package history

import (
	"fmt"
	"os"
	"runtime"
	"sync"

	sqlite3 "modernc.org/sqlite/lib"
)

const (
	// A job this large commits alone and after the small ones, so that it keeps few of them waiting.
	largeJob = 256 << 10

	gatherYields = 16
	fullGroup    = 24
)

// job is one change that waits for its commit.
type job struct {
	size  int64             // roughly, what it adds
	apply func(*txn) error  // inside the group's transaction, perhaps twice; an error undoes the whole group
	alone func(*conn) error // instead of apply: outside any transaction
	done  chan error
}

// writer commits whatever is waiting as one group, so that one sync to disk serves many deliveries.
type writer struct {
	store  *Store
	conn   *conn
	limits Limits
	file   os.FileInfo

	mu           sync.Mutex
	arrived      *sync.Cond
	small, large []*job
	closing      bool
	stopped      chan struct{}
}

func startWriter(s *Store, limits Limits) (*writer, error) {
	c, err := openConn(s.path, limits)
	if err != nil {
		return nil, err
	}
	w := &writer{store: s, conn: c, limits: limits, stopped: make(chan struct{})}
	w.arrived = sync.NewCond(&w.mu)
	if w.file, err = os.Stat(s.path); err != nil {
		_ = c.close() // the first error is the one that explains
		return nil, err
	}
	go w.run()
	return w, nil
}

// write applies a change that adds little, and returns once it is on disk.
func (s *Store) write(change func(*txn) error) error { return s.submit(&job{apply: change}) }

// submit returns once the job is on disk, or has failed.
func (s *Store) submit(j *job) error {
	w := s.writer
	j.done = make(chan error, 1)
	w.mu.Lock()
	switch {
	case w.closing:
		j.done <- errClosed
	case j.size >= largeJob || j.alone != nil:
		w.large = append(w.large, j)
	default:
		w.small = append(w.small, j)
	}
	w.mu.Unlock()
	w.arrived.Signal()
	return s.explain(<-j.done)
}

func (w *writer) run() {
	defer close(w.stopped)
	for {
		small, large := w.next()
		if len(small) == 0 && len(large) == 0 {
			return
		}
		for _, group := range [][]*job{small, large} {
			if len(group) == 0 {
				continue
			}
			err := w.commit(group)
			for _, j := range group {
				j.done <- err
			}
			w.store.wake()
		}
	}
}

// next waits for work, and takes all the small jobs and one large one.
func (w *writer) next() (small, large []*job) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for len(w.small)+len(w.large) == 0 && !w.closing {
		w.arrived.Wait()
	}
	// Yielding lets ready senders join this group, which saves syncs: about 7% more throughput in BenchmarkIngest.
	// With one sender it costs nothing.
	for yields := 0; yields < gatherYields && len(w.small) < fullGroup; yields++ {
		w.mu.Unlock()
		runtime.Gosched()
		w.mu.Lock()
	}
	small, w.small = w.small, nil
	if len(w.large) > 0 {
		large = []*job{w.large[0]}
		w.large[0], w.large = nil, w.large[1:]
	}
	return small, large
}

func (w *writer) commit(group []*job) (err error) {
	// A panic in this goroutine would end the process and leave the terminal in raw mode.
	defer func() {
		if fault := recover(); fault != nil {
			_ = w.conn.exec(`ROLLBACK`) // there may be nothing to undo
			err = fmt.Errorf("a fault in fizztap: %v", fault)
		}
	}()
	if w.store.damaged.Load() {
		return ErrDamaged
	}
	if now, err := os.Stat(w.store.path); err != nil || !os.SameFile(w.file, now) {
		return errMoved
	}
	if alone := group[0].alone; alone != nil {
		return alone(w.conn)
	}
	var size int64
	for _, j := range group {
		size += j.size
	}
	if size > 0 && !w.diskHasRoom(size) {
		return ErrDiskFull
	}
	err = w.transact(group)
	// A log that cannot grow may still be reused once it is folded into the file.
	if code := sqliteCode(err); (code == sqlite3.SQLITE_FULL || code == sqlite3.SQLITE_IOERR) && w.conn.truncateLog() {
		err = w.transact(group)
	}
	return err
}

func (w *writer) transact(group []*job) error {
	t := &txn{conn: w.conn, limits: w.limits}
	return w.conn.transaction(func() error {
		if err := t.begin(); err != nil {
			return err
		}
		for _, j := range group {
			if err := j.apply(t); err != nil {
				return err
			}
		}
		return t.end()
	})
}

func (w *writer) close() error {
	w.mu.Lock()
	w.closing = true
	w.mu.Unlock()
	w.arrived.Signal()
	<-w.stopped
	return w.conn.close()
}

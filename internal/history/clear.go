package history

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"
)

// Clearing goes in short turns and rests for as long as each took, so that a
// monitor beside it has the file at least half of the time.
const (
	clearTurn   = 3 * time.Millisecond
	vacuumPages = 32
)

// Senders wait while the file is rebuilt. At this size that takes well under a second.
const largestRebuilt = 32 << 20

// Clear removes deliveries, overwrites them and gives their space back. It returns how many it removed.
func (s *Store) Clear(ctx context.Context, seqs []int64, progress func(done int)) (done int, err error) {
	// Deleting writes to the log. On a nearly full disk that could leave no room for a checkpoint, so do one first.
	if err := s.truncateLog(ctx); err != nil {
		return 0, err
	}
	done, err = s.removeAll(ctx, seqs, progress)
	if errors.Is(err, ErrDiskFull) {
		done, err = s.removeOnFullDisk(ctx, seqs, done, progress)
	}
	if done > 0 {
		// Clears rises once, not on each turn, because each rise makes a running UI read its whole list again.
		countClear := &job{apply: func(t *txn) error { t.Clears++; return nil }}
		err = errors.Join(err, s.promoteCopies(context.WithoutCancel(ctx)), s.submit(countClear))
	}
	if err != nil {
		return done, err
	}
	if err := s.shrink(ctx); err != nil {
		return done, err
	}
	return done, s.rebuildIfSmall(ctx)
}

func (s *Store) removeAll(ctx context.Context, seqs []int64, progress func(done int)) (done int, err error) {
	for done < len(seqs) && err == nil {
		var removed int
		removed, err = s.oneTurn(ctx, seqs[done:], (*txn).remove)
		done += removed
		progress(done)
	}
	return done, err
}

// removeOnFullDisk goes on from done, a few deliveries at a time, since deleting writes to the log too.
// It does not overwrite whole pages, which takes as much room as they hold. Shrinking cuts them off the file.
func (s *Store) removeOnFullDisk(ctx context.Context, seqs []int64, done int, progress func(done int)) (int, error) {
	const few = 16
	overwrite := func(how string) error {
		return s.submit(&job{alone: func(c *conn) error { return c.script(`PRAGMA secure_delete = ` + how) }})
	}
	err := errors.Join(overwrite("FAST"), s.truncateLog(ctx))
	for done < len(seqs) && err == nil {
		var removed int
		removed, err = s.oneTurn(ctx, seqs[done:min(done+few, len(seqs))], (*txn).remove)
		if errors.Is(err, ErrDiskFull) && s.truncateLog(ctx) == nil {
			removed, err = s.oneTurn(ctx, seqs[done:done+1], (*txn).remove)
		}
		done += removed
		progress(done)
	}
	return done, errors.Join(err, overwrite("ON"))
}

// oneTurn applies a change to as many of the deliveries as fit in a turn, and returns how many that was.
func (s *Store) oneTurn(ctx context.Context, seqs []int64, change func(*txn, int64) error) (done int, err error) {
	err = s.takeTurn(ctx, &job{apply: func(t *txn) error {
		start := time.Now()
		for done = 0; done < len(seqs) && time.Since(start) < clearTurn; done++ {
			if err := change(t, seqs[done]); err != nil {
				return err
			}
		}
		return nil
	}})
	if err != nil {
		return 0, err
	}
	return done, nil
}

// promoteCopies repairs the duplicates whose original has been cleared: the earliest becomes the new original.
func (s *Store) promoteCopies(ctx context.Context) error {
	orphans, err := column[int64](ctx, s, `SELECT seq FROM deliveries copy
		WHERE duplicate_of <> 0 AND NOT EXISTS (SELECT 1 FROM deliveries WHERE seq = copy.duplicate_of)`)
	for len(orphans) > 0 && err == nil {
		var done int
		done, err = s.oneTurn(ctx, orphans, (*txn).markDuplicate)
		orphans = orphans[done:]
	}
	return err
}

// rebuildIfSmall also erases the stray copies that SQLite leaves in a page when it moves rows to another.
func (s *Store) rebuildIfSmall(ctx context.Context) error {
	if info, err := os.Stat(s.path); err != nil || info.Size() > largestRebuilt {
		return s.explain(err)
	}
	// The deliveries are gone either way, so a full disk or a busy monitor is no failure.
	_ = s.submit(&job{alone: func(c *conn) error {
		return retryWhileLocked(time.Second, func() error { return c.script(`VACUUM`) })
	}})
	return s.truncateLog(ctx)
}

// shrink cuts the free pages off the file.
func (s *Store) shrink(ctx context.Context) error {
	for free, pages := 1, vacuumPages; free > 0; {
		err := s.takeTurn(ctx, &job{apply: func(t *txn) error {
			if err := t.script(fmt.Sprintf(`PRAGMA incremental_vacuum(%d)`, pages)); err != nil {
				return err
			}
			return t.scan(`PRAGMA freelist_count`, nil, &free)
		}})
		if errors.Is(err, ErrDiskFull) && pages > 1 {
			free, pages, err = 1, pages/2, s.truncateLog(ctx)
		}
		if err != nil {
			return err
		}
	}
	return s.truncateLog(ctx)
}

// truncateLog gives up quietly beside a busy monitor, whose own checkpoints then do the work.
func (s *Store) truncateLog(ctx context.Context) error {
	for tries, done := 0, false; tries < 20 && !done; tries++ {
		truncate := &job{alone: func(c *conn) error { done = c.truncateLog(); return nil }}
		if err := s.takeTurn(ctx, truncate); err != nil {
			return err
		}
	}
	return nil
}

// takeTurn runs a job and then rests, to let a monitor in another process write.
func (s *Store) takeTurn(ctx context.Context, j *job) error {
	start := time.Now()
	if err := ctx.Err(); err != nil {
		return err
	}
	err := s.submit(j)
	time.Sleep(min(time.Since(start), 2*clearTurn))
	return err
}

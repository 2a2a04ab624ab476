package history

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// Clearing goes in short turns and rests for as long as each took, so that a
// monitor beside it has the file at least half of the time.
const (
	clearTurn   = 3 * time.Millisecond
	vacuumPages = 32
)

// Clear removes deliveries and gives their space back. It returns how many it removed.
func (s *Store) Clear(ctx context.Context, seqs []int64, progress func(done int)) (done int, err error) {
	for most := len(seqs); done < len(seqs) && err == nil; {
		var removed int
		removed, err = s.removeSome(ctx, seqs[done:min(done+most, len(seqs))])
		// Deleting writes to the log too, so on a full disk it takes smaller steps.
		if errors.Is(err, ErrDiskFull) && most > 1 {
			most, err = min(most/2, 16), s.truncateLog(ctx)
		}
		done += removed
		progress(done)
	}
	if done > 0 {
		// Once, and not each turn: it makes a running UI read its list again.
		err = errors.Join(err, s.submit(&job{apply: func(t *txn) error { t.Clears++; return nil }}))
	}
	if err != nil {
		return done, err
	}
	return done, s.shrink(ctx)
}

func (s *Store) removeSome(ctx context.Context, seqs []int64) (removed int, err error) {
	err = s.takeTurn(ctx, &job{apply: func(t *txn) error {
		start := time.Now()
		for removed = 0; removed < len(seqs) && time.Since(start) < clearTurn; removed++ {
			if err := t.remove(seqs[removed]); err != nil {
				return err
			}
		}
		return nil
	}})
	if err != nil {
		return 0, err
	}
	return removed, nil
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
		if err := s.takeTurn(ctx, &job{alone: func(c *conn) error { done = c.truncateLog(); return nil }}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) takeTurn(ctx context.Context, j *job) error {
	start := time.Now()
	if err := ctx.Err(); err != nil {
		return err
	}
	err := s.submit(j)
	time.Sleep(min(time.Since(start), 2*clearTurn))
	return err
}

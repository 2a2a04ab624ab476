package history

import (
	"cmp"
	"context"
	"iter"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// How often a Cursor looks for commits by other processes, such as clear, send and pull, which cannot wake it.
const (
	PollRarely = 2 * time.Second
	PollNever  = time.Duration(0)
)

// Cursor is one reader's position in history. The reader calls Changes and Added to catch up, and then Wait.
// A copy of a Cursor keeps its position, so a reader can go back to it after an error.
type Cursor struct {
	store *Store
	wake  <-chan struct{}
	poll  time.Duration
	after int64  // the last delivery that was read or skipped
	seen  *State // nil until the first call of Changes
}

// Changes is what has happened to the deliveries that were already stored.
type Changes struct {
	Cleared       bool           // some were removed by a clear
	Revised       []delivery.Row // as they are now
	PrunedThrough int64          // 0 unless more refused deliveries were dropped
}

// NewCursor returns a cursor that starts after a delivery's number.
func (s *Store) NewCursor(after int64, poll time.Duration) Cursor {
	return Cursor{store: s, wake: s.Watch(), poll: poll, after: after}
}

// Wait returns when history may have changed, or with an error when ctx ends.
func (c *Cursor) Wait(ctx context.Context) error {
	var polled <-chan time.Time
	if c.poll != PollNever {
		polled = time.After(c.poll)
	}
	select {
	case <-c.wake:
	case <-polled:
	case <-ctx.Done():
	}
	return ctx.Err()
}

// Changes reports what has changed since its last successful call. The first call reports nothing.
func (c *Cursor) Changes(ctx context.Context) (changes Changes, err error) {
	now, err := c.store.State(ctx)
	if err != nil {
		return Changes{}, err
	}
	before := cmp.Or(c.seen, &now)
	changes.Cleared = now.Clears != before.Clears
	if now.PrunedThrough != before.PrunedThrough {
		changes.PrunedThrough = now.PrunedThrough
	}
	if now.Revision != before.Revision {
		if changes.Revised, err = c.store.Revised(ctx, before.Revision); err != nil {
			return Changes{}, err
		}
	}
	c.seen = &now
	return changes, nil
}

// Added yields the deliveries after the cursor, oldest first, and moves the cursor past each. An error ends it.
func (c *Cursor) Added(ctx context.Context, depth delivery.Depth) iter.Seq2[*delivery.Delivery, error] {
	return func(yield func(*delivery.Delivery, error) bool) {
		for d, err := range c.store.Scan(ctx, Span{After: c.after}, depth) {
			if err == nil {
				c.after = d.Seq
			}
			if !yield(d, err) {
				return
			}
		}
	}
}

// SkipAllBut moves the cursor forward until at most n deliveries come after it, and returns its position.
func (c *Cursor) SkipAllBut(ctx context.Context, n int64) (after int64, err error) {
	newest, err := c.store.Newest(ctx)
	c.after = max(c.after, newest-n)
	return c.after, err
}

package catalog

import (
	"context"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
)

const (
	firstRows = 256
	batchRows = 8192
	// A lone arrival is shown at once, and a stream in batches this far apart.
	batchPause = 15 * time.Millisecond
	floodPause = 100 * time.Millisecond
	// Another process, such as clear or send, cannot wake us.
	pollEvery = 2 * time.Second
)

// Changes is what has happened in history since the last read.
type Changes struct {
	Reset         bool // deliveries were cleared, so the rows are read again
	Older, Newer  Rows
	Revised       []delivery.Row
	PrunedThrough int64 // 0 if it has not moved
	Loading       bool  // there are older rows still to come
	Err           error
}

// Reader is the UI's cursor in history. One read at a time uses it, off the update loop.
type Reader struct {
	store  *history.Store
	wake   <-chan struct{}
	seen   history.State
	oldest int64 // rows before this one are still to be read
	unread bool
	texts  texts
	pause  time.Duration
	behind bool // more is waiting, so the next read need not wait
}

// NewReader returns a reader that has read nothing yet.
func NewReader(store *history.Store) *Reader {
	return &Reader{store: store, wake: store.Watch(), unread: true, texts: texts{}}
}

// First reads the newest rows, which are enough for the first frame.
func (r *Reader) First(ctx context.Context) (Changes, error) { return r.read(ctx, firstRows) }

// Next returns only when there is something to draw, so that an idle UI draws nothing.
func (r *Reader) Next(ctx context.Context) Changes {
	time.Sleep(r.pause)
	for {
		if !r.behind {
			select {
			case <-ctx.Done():
				return Changes{Err: ctx.Err()}
			case <-r.wake:
			case <-time.After(pollEvery):
			}
		}
		before, loading := r.seen, r.behind
		c, err := r.read(ctx, batchRows)
		switch {
		case err != nil:
			r.behind, r.pause = false, pollEvery
			return Changes{Err: err}
		case loading || r.seen != before:
			return c
		}
	}
}

func (r *Reader) read(ctx context.Context, limit int) (c Changes, err error) {
	state, err := r.store.State(ctx)
	if err != nil {
		return c, err
	}
	seen, oldest := r.seen, r.oldest
	c.Reset = r.unread || state.Clears != seen.Clears
	if c.Reset {
		seen, oldest = state, state.LastSeq+1
	}
	if state.Revision != seen.Revision {
		c.Revised, err = r.store.Revised(ctx, seen.Revision)
		if err != nil {
			return c, err
		}
	}
	if state.PrunedThrough != seen.PrunedThrough {
		c.PrunedThrough = state.PrunedThrough
	}
	c.Newer, err = r.rows(ctx, history.Span{After: seen.LastSeq, Through: state.LastSeq}, limit)
	if err != nil {
		return c, err
	}
	c.Older, err = r.rows(ctx, history.Span{Through: oldest - 1, NewestFirst: true}, limit)
	if err != nil {
		return c, err
	}
	oldest, c.Loading = 0, len(c.Older) == limit
	if c.Loading {
		oldest = c.Older[limit-1].Seq
	}
	if len(c.Newer) == limit {
		state.LastSeq = c.Newer[limit-1].Seq
	}
	r.seen, r.oldest, r.unread, r.behind = state, oldest, false, c.Loading || len(c.Newer) == limit
	r.pause = pauseAfter(len(c.Newer)+len(c.Revised), r.behind)
	return c, nil
}

func pauseAfter(changes int, behind bool) time.Duration {
	const flood = 20
	switch {
	case behind:
		return 0
	case changes > flood:
		return floodPause
	}
	return batchPause
}

func (r *Reader) rows(ctx context.Context, span history.Span, limit int) (rows Rows, err error) {
	if span.Through <= span.After {
		return nil, nil
	}
	for d, err := range r.store.Scan(ctx, span, delivery.RowOnly) {
		if err != nil {
			return nil, err
		}
		d.Title, d.Card = r.texts.shared(d.Title), r.texts.shared(d.Card)
		rows = append(rows, NewEntry(d.Row))
		if len(rows) == limit {
			break
		}
	}
	return rows, nil
}

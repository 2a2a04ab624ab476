package catalog

import (
	"context"
	"iter"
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
	errorPause = 2 * time.Second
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

// Reader reads history for the UI: the newest rows first, then the older ones in batches, and all that changes.
// One read at a time uses it, off the update loop.
type Reader struct {
	store  *history.Store
	cursor history.Cursor
	unread int64 // the rows up to this number are still to be read
	topics topics
	pause  time.Duration
	behind bool // more is waiting, so the next read need not wait
}

// NewReader returns a reader that has read nothing yet.
func NewReader(store *history.Store) *Reader {
	return &Reader{store: store, cursor: store.NewCursor(0, history.PollRarely), topics: topics{}}
}

// First reads the newest rows, which are enough for the first frame.
func (r *Reader) First(ctx context.Context) (Changes, error) { return r.read(ctx, firstRows, true) }

// Next returns only when there is something to draw, so that an idle UI draws nothing.
func (r *Reader) Next(ctx context.Context) Changes {
	time.Sleep(r.pause)
	for {
		wasBehind := r.behind
		if !wasBehind {
			if err := r.cursor.Wait(ctx); err != nil {
				return Changes{Err: err}
			}
		}
		c, err := r.read(ctx, batchRows, false)
		switch {
		case err != nil:
			r.behind, r.pause = false, errorPause
			return Changes{Err: err}
		case wasBehind || c.Reset || c.PrunedThrough != 0 || len(c.Newer)+len(c.Revised) > 0:
			return c
		}
	}
}

// read moves the reader on only if it succeeds, so that an error loses no row.
func (r *Reader) read(ctx context.Context, limit int, reset bool) (c Changes, err error) {
	cursor, unread := r.cursor, r.unread
	changed, err := cursor.Changes(ctx)
	if err != nil {
		return c, err
	}
	c = Changes{Reset: reset || changed.Cleared, Revised: changed.Revised, PrunedThrough: changed.PrunedThrough}
	if c.Reset {
		if unread, err = cursor.SkipAllBut(ctx, 0); err != nil {
			return c, err
		}
	}
	if c.Newer, err = r.rows(cursor.Added(ctx, delivery.RowOnly), limit); err != nil {
		return c, err
	}
	if unread > 0 {
		older := r.store.Scan(ctx, history.Span{Through: unread, NewestFirst: true}, delivery.RowOnly)
		if c.Older, err = r.rows(older, limit); err != nil {
			return c, err
		}
	}
	r.cursor, r.unread, c.Loading = cursor, 0, len(c.Older) == limit
	if c.Loading {
		r.unread = c.Older[limit-1].Seq - 1
	}
	r.behind = c.Loading || len(c.Newer) == limit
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

func (r *Reader) rows(deliveries iter.Seq2[*delivery.Delivery, error], limit int) (rows Rows, err error) {
	for d, err := range deliveries {
		if err != nil {
			return nil, err
		}
		rows = append(rows, r.topics.newEntry(d.Row))
		if len(rows) == limit {
			break
		}
	}
	return rows, nil
}

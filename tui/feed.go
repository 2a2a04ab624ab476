package tui

import (
	"context"
	"runtime/debug"
	"time"
	"unique"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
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

// news is what has happened in history since the last.
type news struct {
	reset         bool // deliveries were cleared, so the rows are read again
	older, newer  []*delivery.Row
	revised       []delivery.Row
	prunedThrough int64 // 0 if it has not moved
	loading       bool  // there are older rows still to come
	err           error
}

// feed is the UI's cursor in history. One read at a time uses it, off the update loop.
type feed struct {
	store  *history.Store
	wake   <-chan struct{}
	seen   history.State
	oldest int64 // rows before this one are still to be read
	fresh  bool
	pause  time.Duration
	behind bool
}

func newFeed(store *history.Store) *feed {
	return &feed{store: store, wake: store.Watch(), fresh: true}
}

func (m *model) awaitNews() tea.Cmd {
	ctx, f := m.ctx, m.feed
	return func() tea.Msg { return f.await(ctx) }
}

func (m *model) takeNews(n news) tea.Cmd {
	if n.err != nil {
		return tea.Batch(say(status.Failure, sentenceOf(n.err))(m), m.awaitNews())
	}
	m.list.apply(n)
	m.detail.noteRevised(n.revised)
	return m.awaitNews()
}

// await returns only when there is something to draw, so that an idle UI draws nothing.
func (f *feed) await(ctx context.Context) tea.Msg {
	time.Sleep(f.pause)
	for {
		if !f.behind {
			select {
			case <-ctx.Done():
				return nil
			case <-f.wake:
			case <-time.After(pollEvery):
			}
		}
		before, loading := f.seen, f.behind
		n, err := f.read(ctx, batchRows)
		switch {
		case ctx.Err() != nil:
			return nil
		case err != nil:
			f.behind, f.pause = false, pollEvery
			return news{err: err}
		case loading && !f.behind && f.seen.LastSeq > batchRows:
			// Reading a long history leaves as much garbage again, which an idle process would keep.
			debug.FreeOSMemory()
			return n
		case loading || f.seen != before:
			return n
		}
	}
}

func (f *feed) read(ctx context.Context, limit int) (n news, err error) {
	state, err := f.store.State(ctx)
	if err != nil {
		return n, err
	}
	seen, oldest := f.seen, f.oldest
	if n.reset = f.fresh || state.Clears != seen.Clears; n.reset {
		seen, oldest = state, state.LastSeq+1
	}
	if state.Revision != seen.Revision {
		if n.revised, err = f.store.Revised(ctx, seen.Revision); err != nil {
			return n, err
		}
	}
	if state.PrunedThrough != seen.PrunedThrough {
		n.prunedThrough = state.PrunedThrough
	}
	if n.newer, err = f.rows(ctx, history.Span{After: seen.LastSeq, Through: state.LastSeq}, limit); err != nil {
		return n, err
	}
	if n.older, err = f.rows(ctx, history.Span{Through: oldest - 1, NewestFirst: true}, limit); err != nil {
		return n, err
	}
	if oldest, n.loading = 0, len(n.older) == limit; n.loading {
		oldest = n.older[limit-1].Seq
	}
	if len(n.newer) == limit {
		state.LastSeq = n.newer[limit-1].Seq
	}
	f.seen, f.oldest, f.fresh, f.behind = state, oldest, false, n.loading || len(n.newer) == limit
	f.pause = pauseAfter(len(n.newer)+len(n.revised), f.behind)
	return n, nil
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

func (f *feed) rows(ctx context.Context, span history.Span, limit int) (rows []*delivery.Row, err error) {
	if span.Through <= span.After {
		return nil, nil
	}
	for d, err := range f.store.Scan(ctx, span, delivery.RowOnly) {
		if err != nil {
			return nil, err
		}
		if rows = append(rows, compact(d.Row)); len(rows) == limit {
			break
		}
	}
	return rows, nil
}

// compact shares the strings that many rows repeat.
func compact(r delivery.Row) *delivery.Row {
	for _, label := range []*string{(*string)(&r.Verdict), &r.Provider, &r.Action, &r.Board, &r.Actor, &r.Title, &r.Card} {
		*label = unique.Make(*label).Value()
	}
	return &r
}

package tui

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
)

// A step is short, so that results and progress appear as they are found.
const searchStep = 60 * time.Millisecond

// search runs a query's deep terms over history in the background, newest first.
type search struct {
	query   filter.Query
	ctx     context.Context
	cancel  context.CancelFunc // nil if there is no search
	running bool
	started bool // the list shows this search's hits
	stopped bool
	// Rows from below+1 up to above have been looked at.
	below, above int64
}

// searched is the result of one step.
type searched struct {
	of           context.Context
	hits         []int64
	below, above int64
	err          error
}

// setQuery applies a filter. One with deep terms takes effect with its first results, so that typing does not flash an empty list.
func (m *model) setQuery(q filter.Query) {
	if m.search.cancel != nil {
		m.search.cancel()
	}
	m.search = search{query: q}
	if q.Depth() == delivery.RowOnly {
		m.list.query, m.list.hits = q, nil
		m.list.refilter()
		return
	}
	m.search.ctx, m.search.cancel = context.WithCancel(m.ctx)
	m.search.below, m.search.above = m.list.all.last(), m.list.all.last()
}

func (s *search) unfinished() bool { return s.cancel != nil && s.below > 0 && !s.stopped }

func (s *search) percent() int64 { return 100 * (s.above - s.below) / max(s.above, 1) }

func (m *model) continueSearch() tea.Cmd {
	s, store, newest := &m.search, m.History, m.list.all.last()
	if s.cancel == nil || s.running || s.started && !s.unfinished() && newest <= s.above {
		return nil
	}
	s.running = true
	result, deep, older := searched{of: s.ctx, below: s.below, above: s.above}, s.query.Deep(), s.unfinished()
	return func() tea.Msg {
		if newest > result.above {
			result.above = result.scan(store, deep, history.Span{After: result.above, Through: newest}, newest)
		}
		if older && result.err == nil {
			result.below = result.scan(store, deep, history.Span{Through: result.below, NewestFirst: true}, 1) - 1
		}
		return result
	}
}

// scan looks through a span for one step, and returns the last number that it covered, which is end if it finished.
func (r *searched) scan(store *history.Store, q filter.Query, span history.Span, end int64) int64 {
	start := time.Now()
	for d, err := range store.Scan(r.of, span, q.Depth()) {
		if r.err = err; err != nil {
			break
		}
		if q.Match(d) {
			r.hits = append(r.hits, d.Seq)
		}
		if time.Since(start) > searchStep {
			return d.Seq
		}
	}
	return end
}

func (m *model) takeHits(r searched) tea.Cmd {
	s := &m.search
	if r.of != s.ctx {
		return nil // the query has changed since
	}
	s.running, s.below, s.above = false, r.below, r.above
	if !s.started {
		s.started, m.list.query, m.list.hits = true, s.query, map[int64]bool{}
	} else if len(r.hits) == 0 && r.err == nil {
		return nil
	}
	for _, seq := range r.hits {
		m.list.hits[seq] = true
	}
	m.list.refilter()
	if r.err != nil {
		s.stopped = true
		return say(status.Failure, sentenceOf(r.err))(m)
	}
	return nil
}

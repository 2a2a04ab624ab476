package list

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// A step is short, so that results and progress appear as they are found.
const stepTime = 60 * time.Millisecond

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

// searchStep is the result of one step.
type searchStep struct {
	ctx          context.Context // of the search that it belongs to
	hits         []int64
	below, above int64
	err          error
}

// setQuery applies a filter. One with deep terms takes effect with its first results, so that typing does not flash an empty list.
func (m *Model) setQuery(q filter.Query) {
	if q.String() == m.search.query.String() {
		return
	}
	if m.search.cancel != nil {
		m.search.cancel()
	}
	m.search = search{query: q}
	if q.Depth() == delivery.RowOnly {
		m.criteria.query, m.criteria.hits = q, nil
		m.refilter()
		return
	}
	m.search.ctx, m.search.cancel = context.WithCancel(m.ctx)
	m.search.below, m.search.above = m.all.Rows.Last(), m.all.Rows.Last()
}

func (s *search) unfinished() bool { return s.cancel != nil && s.below > 0 && !s.stopped }

func (s *search) percent() int64 { return 100 * (s.above - s.below) / max(s.above, 1) }

func (m *Model) continueSearch() tea.Msg {
	s, store, newest := &m.search, m.store, m.all.Rows.Last()
	if s.cancel == nil || s.running || s.started && !s.unfinished() && newest <= s.above {
		return nil
	}
	s.running = true
	step, deep, searchOlder := searchStep{ctx: s.ctx, below: s.below, above: s.above}, s.query.Deep(), s.unfinished()
	return message.Task{Run: func() tea.Msg {
		if newest > step.above {
			step.above = step.scan(store, deep, history.Span{After: step.above, Through: newest}, newest)
		}
		if searchOlder && step.err == nil {
			step.below = step.scan(store, deep, history.Span{Through: step.below, NewestFirst: true}, 1) - 1
		}
		return step
	}}
}

// scan looks through a span for one step, and returns the last number that it covered, which is end if it finished.
func (s *searchStep) scan(store *history.Store, q filter.Query, span history.Span, end int64) int64 {
	start := time.Now()
	for d, err := range store.Scan(s.ctx, span, q.Depth()) {
		if err != nil {
			s.err = err
			break
		}
		if q.Match(d) {
			s.hits = append(s.hits, d.Seq)
		}
		if time.Since(start) > stepTime {
			return d.Seq
		}
	}
	return end
}

func (m *Model) addHits(step searchStep) tea.Msg {
	s := &m.search
	if step.ctx != s.ctx {
		return nil // the query has changed since
	}
	s.running, s.below, s.above = false, step.below, step.above
	if !s.started {
		s.started, m.criteria.query, m.criteria.hits = true, s.query, map[int64]bool{}
	} else if len(step.hits) == 0 && step.err == nil {
		return nil
	}
	for _, seq := range step.hits {
		m.criteria.hits[seq] = true
	}
	m.refilter()
	if step.err != nil {
		s.stopped = true
		return message.Error(step.err)
	}
	return nil
}

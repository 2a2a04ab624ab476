package list

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// A step is short, so that results and progress appear as they are found.
const (
	stepTime         = 60 * time.Millisecond
	staleRowsPerStep = 256
)

// search tests the terms that need more than a row, such as body:, against history in the background, newest first.
type search struct {
	query   filter.Query
	ctx     context.Context
	cancel  context.CancelFunc // nil if there is no search
	running bool
	started bool // the list shows this search's hits
	stopped bool
	// Rows from below+1 up to above have been looked at.
	below, above int64
	stale        []int64 // rows that have changed since they were looked at
}

// searchStep is the result of one step.
type searchStep struct {
	ctx          context.Context // of the search that it belongs to
	hits         []int64
	retested     []int64 // these lose any earlier hit
	below, above int64
	err          error
}

// setQuery applies a filter. One that must read history takes effect only with its first results,
// so that typing does not flash an empty list.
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

// AwaitsFilter reports whether the list still shows the previous filter's rows, so that a key would act on those.
func (m *Model) AwaitsFilter() bool { return m.search.cancel != nil && !m.search.started }

func (s *search) unfinished() bool { return s.cancel != nil && s.below > 0 && !s.stopped }

func (s *search) percent() int64 { return 100 * (s.above - s.below) / max(s.above, 1) }

// recheck has the search look again at rows that have changed, as a new verdict or answer may match differently.
func (s *search) recheck(revised []delivery.Row) {
	for _, r := range revised {
		if s.cancel != nil {
			s.stale = append(s.stale, r.Seq)
		}
	}
}

func (m *Model) continueSearch() tea.Msg {
	s, store, newest := &m.search, m.store, m.all.Rows.Last()
	if s.cancel == nil || s.running || s.started && !s.unfinished() && newest <= s.above && len(s.stale) == 0 {
		return nil
	}
	s.running = true
	step, deep, searchOlder := searchStep{ctx: s.ctx, below: s.below, above: s.above}, s.query.Deep(), s.unfinished()
	stale := s.stale[:min(len(s.stale), staleRowsPerStep)]
	s.stale = s.stale[len(stale):]
	failed := step
	failed.err = errors.New("a fault in fizztap stopped the search")
	return message.Task{AfterPanic: failed, Run: func() tea.Msg {
		step.retest(store, deep, stale)
		if newest > step.above && step.err == nil {
			step.above = step.scan(store, deep, history.Span{After: step.above, Through: newest}, newest)
		}
		if searchOlder && step.err == nil {
			step.below = step.scan(store, deep, history.Span{Through: step.below, NewestFirst: true}, 1) - 1
		}
		return step
	}}
}

func (s *searchStep) retest(store *history.Store, q filter.Query, seqs []int64) {
	s.retested = seqs
	for _, seq := range seqs {
		s.scan(store, q, history.Span{After: seq - 1, Through: seq}, seq)
	}
}

// scan looks through a span for one step, and returns the last number that it covered, which is end if it finished.
func (s *searchStep) scan(store *history.Store, q filter.Query, span history.Span, end int64) int64 {
	start := time.Now()
	for found, err := range store.Search(s.ctx, span, q) {
		s.hits, s.err = append(s.hits, found.Seqs...), err
		if err == nil && time.Since(start) > stepTime {
			return found.Reached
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
	} else if len(step.hits)+len(step.retested) == 0 && step.err == nil {
		return nil
	}
	for _, seq := range step.retested {
		delete(m.criteria.hits, seq)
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

package tui

import (
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/styled"
)

// content names what the detail pane holds.
type content struct {
	seq      int64
	tab      detail.Tab
	width    int
	revision int
}

type detailLoaded struct {
	content
	lines []styled.Line
}

// detailPane scrolls and searches lines that were laid out off the update loop.
type detailPane struct {
	tab      detail.Tab
	focused  bool
	revision int // rises when what is shown goes out of date

	wanted, shown content
	loading       bool
	lines         []styled.Line
	top, height   int

	needle  string
	matches []int // line numbers
	match   int
}

// loadDetail starts at most one layout at a time, so that holding a key down queues no work.
func (m *model) loadDetail(width int) tea.Cmd {
	p, row := &m.detail, m.list.current()
	if row == nil || width <= 0 {
		p.wanted, p.shown, p.lines, p.matches, p.top = content{}, content{}, nil, nil, 0
		p.focused = p.focused && row != nil
		return nil
	}
	if p.wanted = (content{row.Seq, p.tab, width, p.revision}); p.loading || p.wanted == p.shown {
		return nil
	}
	p.loading = true
	ctx, store, want := m.ctx, m.History, p.wanted
	return func() tea.Msg {
		d, err := store.Get(ctx, want.seq)
		if errors.Is(err, history.ErrNotFound) {
			return detailLoaded{want, styled.Line{styled.Quiet.Text("This delivery has been removed from history.")}.Wrap(want.width)}
		} else if err != nil {
			return detailLoaded{want, styled.Line{styled.Failure.Text(sentenceOf(err))}.Wrap(want.width)}
		}
		return detailLoaded{want, detail.View{Delivery: d, History: store, Width: want.width, Capped: true}.Lines(ctx, want.tab)}
	}
}

func (p *detailPane) take(loaded detailLoaded) {
	if loaded.seq != p.shown.seq || loaded.tab != p.shown.tab {
		p.top = 0
	}
	p.loading, p.shown, p.lines = false, loaded.content, loaded.lines
	p.findMatches()
}

func (p *detailPane) noteRevised(revised []delivery.Row) {
	if slices.ContainsFunc(revised, func(r delivery.Row) bool { return r.Seq == p.wanted.seq }) {
		p.revision++
	}
}

func (p *detailPane) fit(height int) {
	p.height = max(height, 1)
	p.move(0)
}

func (p *detailPane) move(by int) { p.top = max(min(p.top+by, len(p.lines)-p.height), 0) }

func (p *detailPane) turn(by int) {
	count := len(detail.Tabs())
	p.tab = detail.Tab((int(p.tab) + by + count) % count)
}

var (
	matchStyle   = styled.Style{Color: styled.Warn, Reverse: true}
	currentMatch = styled.Style{Color: styled.Accent, Reverse: true, Bold: true, Underline: true}
)

// search goes to the first match at or below the top of the pane.
func (p *detailPane) search(needle string) {
	p.needle = needle
	p.findMatches()
	p.match, _ = slices.BinarySearch(p.matches, p.top)
	p.nextMatch(0)
}

func (p *detailPane) findMatches() {
	p.matches, p.match = nil, 0
	for i := 0; i < len(p.lines) && p.needle != ""; i++ {
		if _, found := p.lines[i].Highlight(p.needle, matchStyle); found {
			p.matches = append(p.matches, i)
		}
	}
}

func (p *detailPane) nextMatch(by int) {
	if len(p.matches) == 0 {
		return
	}
	p.match = (p.match + by + len(p.matches)) % len(p.matches)
	if line := p.matches[p.match]; line < p.top || line >= p.top+p.height {
		p.move(line - p.height/3 - p.top)
	}
}

func (p *detailPane) view() []styled.Line {
	lines := slices.Clone(p.lines[p.top:min(p.top+p.height, len(p.lines))])
	for i := 0; i < len(lines) && len(p.matches) > 0; i++ {
		style := matchStyle
		if p.top+i == p.matches[p.match] {
			style = currentMatch
		}
		lines[i], _ = lines[i].Highlight(p.needle, style)
	}
	return lines
}

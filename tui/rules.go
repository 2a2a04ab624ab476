package tui

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/styled"
)

// listRule says what narrows the list, and how much of it is shown.
func (m *model) listRule(width int) styled.Line {
	l := &m.list
	var left, right phrases
	if l.onlyFailed {
		left.add(styled.Failure.Text("failures only"))
	}
	if l.story != nil {
		left.add(styled.Accented.Text("story of " + storyName(l.story)))
	}
	if q := m.search.query; !q.Empty() {
		left.add(styled.Accented.Text(q.String()))
	}
	switch {
	case m.search.unfinished() && m.search.started:
		right.add(styled.Warning.Text(fmt.Sprintf("searching %d%%, esc stops", m.search.percent())))
	case m.search.stopped && m.search.below > 0:
		right.add(styled.Warning.Text(fmt.Sprintf("stopped at %d%%", m.search.percent())))
	case l.loading:
		right.add(styled.Quiet.Text("loading"))
	}
	if n := l.unseen(); n > 0 {
		right.add(styled.Heading.Text("↓ " + number(n) + " new"))
	}
	if l.active() {
		right.add(styled.Quiet.Text(number(len(l.shown)) + " of " + number(len(l.all))))
	} else if len(l.all) > 0 {
		right.add(styled.Quiet.Text(number(len(l.all))))
	}
	return rule(width, left.Line, right.Line)
}

// tabRule marks the open tab with brackets as well as style, since there may be no style.
func (m *model) tabRule(width int) styled.Line {
	p := &m.detail
	var tabs styled.Line
	if p.focused {
		tabs = append(tabs, styled.Heading.Text("▸ "))
	}
	for _, tab := range detail.Tabs() {
		if tab == p.tab {
			tabs = append(tabs, styled.Heading.Text("["+tab.String()+"]"))
		} else if width >= 56 {
			tabs = append(tabs, styled.Quiet.Text(" "+tab.String()+" "))
		}
	}
	var right phrases
	switch {
	case p.needle != "" && len(p.matches) == 0:
		right.add(styled.Warning.Text("no match"))
	case p.needle != "":
		right.add(styled.Accented.Text(fmt.Sprintf("match %d of %d", p.match+1, len(p.matches))))
	case len(p.lines) > p.height:
		right.add(styled.Quiet.Text(fmt.Sprintf("%d%%", 100*min(p.top+p.height, len(p.lines))/len(p.lines))))
	}
	return rule(width, tabs, right.Line)
}

// phrases is a line of items with dots between.
type phrases struct{ styled.Line }

func (p *phrases) add(spans ...styled.Span) {
	if len(p.Line) > 0 {
		p.Line = append(p.Line, styled.Quiet.Text(" · "))
	}
	p.Line = append(p.Line, spans...)
}

func number(n int) string { return humanize.Comma(int64(n)) }

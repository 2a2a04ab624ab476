package tui

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/render"
)

// listRule says what narrows the list, and how much of it is shown.
func (m *model) listRule(width int) render.Line {
	l := &m.list
	var left, right phrases
	if l.onlyFailed {
		left.add(bad.Text("failures only"))
	}
	if l.story != nil {
		left.add(accent.Text("story of " + storyName(l.story)))
	}
	if q := m.search.query; !q.Empty() {
		left.add(accent.Text(q.String()))
	}
	switch {
	case m.search.unfinished() && m.search.started:
		right.add(warn.Text(fmt.Sprintf("searching %d%%, esc stops", m.search.percent())))
	case m.search.stopped && m.search.below > 0:
		right.add(warn.Text(fmt.Sprintf("stopped at %d%%", m.search.percent())))
	case l.loading:
		right.add(muted.Text("loading"))
	}
	if n := l.unseen(); n > 0 {
		right.add(active.Text("↓ " + number(n) + " new"))
	}
	if l.active() {
		right.add(muted.Text(number(len(l.shown)) + " of " + number(len(l.all))))
	} else if len(l.all) > 0 {
		right.add(muted.Text(number(len(l.all))))
	}
	return rule(width, left.Line, right.Line)
}

// tabRule marks the open tab with brackets as well as style, since there may be no style.
func (m *model) tabRule(width int) render.Line {
	p := &m.detail
	var tabs render.Line
	if p.focused {
		tabs = append(tabs, active.Text("▸ "))
	}
	for _, tab := range detail.Tabs() {
		if tab == p.tab {
			tabs = append(tabs, active.Text("["+tab.String()+"]"))
		} else if width >= 56 {
			tabs = append(tabs, muted.Text(" "+tab.String()+" "))
		}
	}
	var right phrases
	switch {
	case p.needle != "" && len(p.matches) == 0:
		right.add(warn.Text("no match"))
	case p.needle != "":
		right.add(accent.Text(fmt.Sprintf("match %d of %d", p.match+1, len(p.matches))))
	case len(p.lines) > p.height:
		right.add(muted.Text(fmt.Sprintf("%d%%", 100*min(p.top+p.height, len(p.lines))/len(p.lines))))
	}
	return rule(width, tabs, right.Line)
}

// phrases is a line of items with dots between.
type phrases struct{ render.Line }

func (p *phrases) add(spans ...render.Span) {
	if len(p.Line) > 0 {
		p.Line = append(p.Line, muted.Text(" · "))
	}
	p.Line = append(p.Line, spans...)
}

func number(n int) string { return humanize.Comma(int64(n)) }

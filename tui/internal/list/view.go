package list

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// View draws a rule, and under it the rows in sight.
func (m *Model) View() []styled.Line {
	return append([]styled.Line{m.rule()}, draw.Padded(m.rowLines(), m.size.Height)...)
}

// headingRows is 1 if the list is tall enough to spare a line for its headings, and else 0.
func (m *Model) headingRows() int {
	const leastHeight = 10
	if m.size.Height < leastHeight {
		return 0
	}
	return 1
}

func (m *Model) rowLines() (lines []styled.Line) {
	width := m.size.Width
	switch {
	case len(m.shown) > 0:
	case m.search.unfinished() || m.all.Loading:
		return draw.Indented(width, styled.Quiet.Text(" Searching…"))
	default:
		return draw.Indented(width, styled.Quiet.Text(" Nothing matches. Press esc to see everything."))
	}
	columns, current, now := m.columns(), m.current(), time.Now()
	if m.headingRows() > 0 {
		lines = append(lines, headingLine(columns))
	}
	for _, r := range m.visible().Unpacked {
		line := rowLine(r, columns, now)
		if m.marks.has(r.Seq) {
			line[1] = styled.Heading.Text("●")
		}
		if r.Seq == current.Seq {
			line[0] = draw.Cursor
		}
		if r.Seq == current.Seq && !m.reading {
			line = line.Selected(width)
		}
		lines = append(lines, line)
	}
	return lines
}

// rule says what narrows the list, and how much of it is shown.
func (m *Model) rule() styled.Line {
	var left, right draw.Phrases
	if m.criteria.onlyRefused {
		left.Add(styled.Failure.Text("signature failures"))
	}
	if m.criteria.story != nil {
		left.Add(styled.Accented.Text("story of " + storyName(m.criteria.story)))
	}
	if !m.search.query.Empty() {
		left.Add(styled.Accented.Text(m.search.query.String()))
	}
	switch {
	case m.search.unfinished() && m.search.started:
		right.Add(styled.Warning.Text(fmt.Sprintf("searching %d%%, esc stops", m.search.percent())))
	case m.search.stopped && m.search.below > 0:
		right.Add(styled.Warning.Text(fmt.Sprintf("stopped at %d%%", m.search.percent())))
	case m.all.Loading:
		right.Add(styled.Quiet.Text("loading"))
	}
	if len(m.marks) > 0 {
		right.Add(styled.Heading.Text(draw.Number(len(m.marks)) + " marked"))
	}
	if n := m.unseen(); n > 0 {
		right.Add(styled.Heading.Text("↓ " + draw.Number(n) + " new"))
	}
	total := draw.Number(len(m.all.Rows))
	if m.criteria.active() {
		total = draw.Number(len(m.shown)) + " of " + total
	}
	right.Add(styled.Quiet.Text(total))
	return draw.Rule(m.size.Width, left.Line, right.Line)
}

func storyName(r *delivery.Row) string {
	if r.Card == "" {
		return cmp.Or(r.Title, "this item")
	}
	return strings.TrimSpace(cardSign(r.Card) + r.Card + " " + r.Title)
}

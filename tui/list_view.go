package tui

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/styled"
)

// columns are the widths of a row's parts. A part that does not fit has none.
type columns struct{ seq, action, board, title, outcome int }

func (l *list) columns(width int) (c columns) {
	const fixed, leastTitle, roomyTitle = len("> 15:04:05 x "), 10, 24
	if l.counts.forwarded > 0 {
		c.outcome = len(" wait")
	}
	width-- // a margin
	if width >= 56 {
		c.seq = len(strconv.FormatInt(l.all.last(), 10)) + 1
	}
	rest := width - fixed - c.seq - c.outcome
	c.action = min(l.actionWidth, 24, max(rest*2/5, min(rest, 15))) + 1
	if rest -= c.action; l.boardWidth > 0 {
		c.board = max(min(l.boardWidth, 20, max(rest/3, min(rest-1, 8))), 0) + 1
	}
	if c.title = rest - c.board; c.title > roomyTitle {
		c.action, c.board, c.title = c.action+1, c.board+1, c.title-2
	} else if c.title < leastTitle {
		c.board, c.title = c.board+max(c.title-len(" dup"), 0), min(c.title, len(" dup"))
	}
	return c
}

func (l *list) view(width int, focused bool) []styled.Line {
	c, current, now := l.columns(width), l.current(), time.Now()
	var lines []styled.Line
	for _, r := range l.window() {
		line := rowLine(r, c, now)
		if r == current {
			line = selected(line, width, focused)
		}
		lines = append(lines, line)
	}
	return lines
}

// selected marks a line, whose first span is its margin, with a sign as well as a background.
func selected(line styled.Line, width int, focused bool) styled.Line {
	line[0] = styled.Heading.Text("▸ ")
	return line.Fit(width).Restyle(func(s styled.Style) styled.Style { s.Selected = focused; return s })
}

func rowLine(r *delivery.Row, c columns, now time.Time) styled.Line {
	text, quiet, action := styled.Normal, styled.Quiet, styled.Style{Color: actionColours[r.Action]}
	switch {
	case r.Failed():
		text, quiet, action = styled.Failure, styled.Failure, styled.Failure
	case r.DuplicateOf != 0:
		text, action = styled.Quiet, styled.Quiet
	}
	mark, markStyle := detail.Mark(r.Verdict)
	line := make(styled.Line, 0, 16)
	line = append(line, styled.Normal.Text("  "))
	if c.seq > 0 {
		line = append(line, quiet.Text(fmt.Sprintf("%*d ", c.seq-1, r.Seq)))
	}
	line = append(line, quiet.Text(clock(r.ReceivedAt, now)+" "), markStyle.Text(mark+" "))
	line = append(line, cell(c.action, action.Text(actionOf(r)))...)
	line = append(line, cell(c.board, quiet.Text(r.Board))...)

	note, noteStyle := rowNote(r)
	if len(note) > c.title {
		note = ""
	}
	title := styled.Line{text.Text(r.Title)}
	switch {
	case r.Card != "":
		title = styled.Line{quiet.Text(cardLabel(r) + " "), title[0]}
	case r.Title == "" && r.Action != "":
		title = styled.Line{quiet.Text("from " + r.Provider)}
	}
	line = append(line, cell(c.title-len(note), title...)...)
	app, appStyle := detail.AppMark(r.App)
	return append(line, noteStyle.Text(note), appStyle.Text(fmt.Sprintf("%*s", c.outcome, app)))
}

// rowNote is a word on what is unusual about a row.
func rowNote(r *delivery.Row) (string, styled.Style) {
	switch {
	case r.DuplicateOf != 0:
		return "dup", styled.Warning
	case r.Failed():
		return cmp.Or(string(r.Verdict), "too large"), styled.Failure
	}
	return "", styled.Normal
}

func cardLabel(r *delivery.Row) string {
	if r.Card[0] >= '0' && r.Card[0] <= '9' {
		return "#" + r.Card
	}
	return r.Card
}

// cell fits spans to a column, with a space after.
func cell(width int, spans ...styled.Span) styled.Line {
	return styled.Line(spans).Truncate(width - 1).Fit(width)
}

// clock gives the day instead of the time for a row from another day.
func clock(t, now time.Time) string {
	if t = t.Local(); t.YearDay() != now.YearDay() || t.Year() != now.Year() {
		return t.Format("Jan _2  ")
	}
	return t.Format(time.TimeOnly)
}

// A few colours make the list scannable. Red and green are kept for verdicts.
var actionColours = map[string]styled.Color{
	"card_published": styled.Blue, "comment_created": styled.Aqua, "card_closed": styled.Violet, "card_reopened": styled.Violet,
	"ticket_created": styled.Blue, "ticket_commented": styled.Aqua, "ticket_closed": styled.Violet,
}

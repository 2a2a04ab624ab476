package tui

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/render"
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

func (l *list) view(width int, focused bool) []render.Line {
	c, current, now := l.columns(width), l.current(), time.Now()
	var lines []render.Line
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
func selected(line render.Line, width int, focused bool) render.Line {
	line[0] = active.Text("▸ ")
	return line.Fit(width).Restyle(func(s render.Style) render.Style { s.Selected = focused; return s })
}

func rowLine(r *delivery.Row, c columns, now time.Time) render.Line {
	text, quiet, action := plain, muted, render.Style{Color: actionColours[r.Action]}
	switch {
	case r.Failed():
		text, quiet, action = bad, bad, bad
	case r.DuplicateOf != 0:
		text, action = muted, muted
	}
	mark, markStyle := detail.Mark(r.Verdict)
	line := make(render.Line, 0, 16)
	line = append(line, plain.Text("  "))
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
	title := render.Line{text.Text(r.Title)}
	switch {
	case r.Card != "":
		title = render.Line{quiet.Text(cardLabel(r) + " "), title[0]}
	case r.Title == "" && r.Action != "":
		title = render.Line{quiet.Text("from " + r.Provider)}
	}
	line = append(line, cell(c.title-len(note), title...)...)
	app, appStyle := detail.AppMark(r.App)
	return append(line, noteStyle.Text(note), appStyle.Text(fmt.Sprintf("%*s", c.outcome, app)))
}

// rowNote is a word on what is unusual about a row.
func rowNote(r *delivery.Row) (string, render.Style) {
	switch {
	case r.DuplicateOf != 0:
		return "dup", warn
	case r.Failed():
		return cmp.Or(string(r.Verdict), "too large"), bad
	}
	return "", plain
}

func cardLabel(r *delivery.Row) string {
	if r.Card[0] >= '0' && r.Card[0] <= '9' {
		return "#" + r.Card
	}
	return r.Card
}

// cell fits spans to a column, with a space after.
func cell(width int, spans ...render.Span) render.Line {
	return render.Line(spans).Truncate(width - 1).Fit(width)
}

// clock gives the day instead of the time for a row from another day.
func clock(t, now time.Time) string {
	if t = t.Local(); t.YearDay() != now.YearDay() || t.Year() != now.Year() {
		return t.Format("Jan _2  ")
	}
	return t.Format(time.TimeOnly)
}

// A few colours make the list scannable. Red and green are kept for verdicts.
var actionColours = map[string]render.Color{
	"card_published": render.Blue, "comment_created": render.Aqua, "card_closed": render.Violet, "card_reopened": render.Violet,
	"ticket_created": render.Blue, "ticket_commented": render.Aqua, "ticket_closed": render.Violet,
}

package list

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/styled"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// widths are the widest values seen, so that columns keep still while scrolling.
type widths struct{ action, board int }

func (w *widths) measure(rows catalog.Rows) {
	for _, r := range rows {
		w.action, w.board = draw.Widen(w.action, actionOf(r)), draw.Widen(w.board, r.Board)
	}
}

// columns are the widths of a row's parts. A part that does not fit has none.
type columns struct{ seq, action, board, title, outcome int }

func (m *Model) columns() (c columns) {
	const fixed, leastTitle, roomyTitle = len("> 15:04:05 x "), 10, 24
	if m.all.Counts.Forwarded > 0 {
		c.outcome = len(" wait")
	}
	width := m.size.Width - 1 // a margin
	if width >= 56 {
		c.seq = len(strconv.FormatInt(m.all.Rows.Last(), 10)) + 1
	}
	rest := width - fixed - c.seq - c.outcome
	c.action = min(m.widest.action, 24, max(rest*2/5, min(rest, 15))) + 1
	rest -= c.action
	if m.widest.board > 0 {
		c.board = max(min(m.widest.board, 20, max(rest/3, min(rest-1, 8))), 0) + 1
	}
	c.title = rest - c.board
	if c.title > roomyTitle {
		c.action, c.board, c.title = c.action+1, c.board+1, c.title-2
	} else if c.title < leastTitle {
		c.board, c.title = c.board+max(c.title-len(" dup"), 0), min(c.title, len(" dup"))
	}
	return c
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
	line = append(line, styled.Spaces(1), styled.Spaces(1))
	if c.seq > 0 {
		line = append(line, quiet.Text(fmt.Sprintf("%*d ", c.seq-1, r.Seq)))
	}
	line = append(line, quiet.Text(clock(r.ReceivedAt, now)+" "), markStyle.Text(mark+" "))
	line = append(line, draw.Cell(c.action, action.Text(actionOf(r)))...)
	line = append(line, draw.Cell(c.board, quiet.Text(r.Board))...)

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
	line = append(line, draw.Cell(c.title-len(note), title...)...)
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

// clock gives the day instead of the time for a row from another day.
func clock(t, now time.Time) string {
	t = t.Local()
	if t.YearDay() != now.YearDay() || t.Year() != now.Year() {
		return t.Format("Jan _2  ")
	}
	return t.Format(time.TimeOnly)
}

// A few colours make the list scannable. Red and green are kept for verdicts.
var actionColours = map[string]styled.Color{
	"card_published": styled.Blue, "comment_created": styled.Aqua, "card_closed": styled.Violet, "card_reopened": styled.Violet,
	"ticket_created": styled.Blue, "ticket_commented": styled.Aqua, "ticket_closed": styled.Violet,
}

func actionOf(r *delivery.Row) string {
	if r.Action == "" {
		return "(" + r.Provider + ")"
	}
	return r.Action
}

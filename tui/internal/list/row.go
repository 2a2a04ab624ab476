package list

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

func rowLine(r *delivery.Row, c columns, now time.Time) styled.Line {
	text, quiet, action := styled.Normal, styled.Quiet, styled.Style{Color: actionColours[r.Action]}
	switch {
	case r.Refused():
		text, quiet, action = styled.Failure, styled.Failure, styled.Failure
	case r.DuplicateOf != 0, r.Probe:
		text, action = styled.Quiet, styled.Quiet
	}
	mark, markStyle := detail.RowMark(r)
	line := make(styled.Line, 0, 16)
	line = append(line, styled.Spaces(1), styled.Spaces(1))
	if c.seq > 0 {
		line = append(line, quiet.Text(fmt.Sprintf("%*d ", c.seq-1, r.Seq)))
	}
	line = append(line, quiet.Text(clock(r.ReceivedAt, now)+" "), markStyle.Text(mark+" "))
	labels := labelCells(action.Text(actionOf(r)), quiet.Text(r.Board), c)
	room := c.action + c.board + c.title - labels.Width()
	note, noteStyle := rowNote(r)
	if len(note) > room {
		note = ""
	}
	room -= len(note)
	line = append(append(line, labels...), draw.Cell(room, title(r, text, quiet, room)...)...)
	app, appStyle := detail.AppMark(r.App)
	return append(line, noteStyle.Text(note), appStyle.Text(fmt.Sprintf("%*s", c.outcome, app)))
}

// labelCells lets an unusually long action push the rest of its row along, so that it need not widen every row.
func labelCells(action, board styled.Span, c columns) styled.Line {
	longest := max(min(widestAction+1, c.action+c.title-leastTitle), c.action)
	cells := draw.Cell(min(max(styled.Line{action}.Width()+1, c.action), longest), action)
	cells = append(cells, draw.Cell(min(styled.Line{board}.Width()+1, c.board), board)...)
	return cells.Fit(max(cells.Width(), c.action+c.board))
}

// title names the card. For a comment it says who said what.
func title(r *delivery.Row, text, quiet styled.Style, room int) (line styled.Line) {
	if r.Card != "" {
		line = append(line, quiet.Text(cardLabel(r)+" "))
	}
	switch {
	case r.Excerpt != "" && r.Actor != "":
		return append(line, quiet.Text(speaker(r, room-line.Width())+": "), text.Text(r.Excerpt))
	case r.Excerpt != "":
		return append(line, text.Text(r.Excerpt))
	case r.Card == "" && r.Title == "" && r.Action != "":
		return append(line, quiet.Text("from "+r.Sender))
	}
	return append(line, text.Text(r.Title))
}

// speaker is only a first name where the whole name would crowd out what was said.
func speaker(r *delivery.Row, room int) string {
	if draw.Widen(0, r.Actor) <= room/3 {
		return r.Actor
	}
	first, _, _ := strings.Cut(r.Actor, " ")
	return first
}

// rowNote is a word on what is unusual about a row.
func rowNote(r *delivery.Row) (string, styled.Style) {
	switch {
	case r.DuplicateOf != 0:
		return "dup", styled.Warning
	case r.Outdated:
		return "outdated", styled.Warning
	case r.Probe:
		return "probe", styled.Quiet
	case r.Refused():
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
		return "(" + r.Sender + ")"
	}
	return r.Action
}

package list

import (
	"cmp"
	"fmt"
	"path"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

const senderHeading, actionHeading, boardHeading, cardHeading = "sender", "action", "board", "card"

func headingLine(c columns) styled.Line {
	style := styled.Style{Color: styled.Muted, Bold: true}
	start := "  "
	if c.seq > 0 {
		start = fmt.Sprintf("%*s ", c.seq+1, "no.")
	}
	line := styled.Line{style.Text(start + "time       ")}
	line = appendCell(line, c.sender, style, senderHeading)
	line = appendCell(line, c.action, style, actionHeading)
	line = appendCell(line, c.board, style, boardHeading)
	line = appendCell(line, c.card, style, cardHeading)
	line = appendCell(line, c.title, style, "title")
	if c.outcome > 0 {
		line = append(line, style.Text(fmt.Sprintf("%*s", c.outcome, "app")))
	}
	return line
}

func rowLine(r *delivery.Row, c columns, now time.Time) styled.Line {
	text, quiet, action := styled.Normal, styled.Quiet, styled.Style{Color: actionColours[r.Action]}
	switch {
	case r.Refused():
		text, quiet, action = styled.Failure, styled.Failure, styled.Failure
	case r.DuplicateOf != 0, r.Probe:
		text, action = styled.Quiet, styled.Quiet
	}
	mark, markStyle := detail.RowMark(r)
	line := make(styled.Line, 0, 20)
	line = append(line, styled.Spaces(1), styled.Spaces(1))
	if c.seq > 0 {
		line = append(line, quiet.Text(fmt.Sprintf("%*d ", c.seq-1, r.Seq)))
	}
	line = append(line, quiet.Text(clock(r.ReceivedAt, now)+" "), markStyle.Text(mark+" "))
	line = appendCell(line, c.sender, quiet, r.Sender)
	name := r.Action
	if c.sender == 0 {
		name = actionOf(r)
	}
	line = appendCell(line, c.action, action, keepEnd(name, c.action-1))
	line = appendCell(line, c.board, quiet, keepName(r.Board, c.board-1))
	line = appendCell(line, c.card, quiet, keepEnd(cardSign(r.Card)+r.Card, c.card-1))
	note, noteStyle := rowNote(r)
	if len(note) > c.title {
		note = ""
	}
	room := c.title - len(note)
	line = append(line, draw.Cell(room, title(r, text, quiet, room, c.sender == 0)...)...)
	app, appStyle := detail.AppMark(r.App)
	return append(line, noteStyle.Text(note), appStyle.Text(fmt.Sprintf("%*s", c.outcome, app)))
}

// appendCell adds text that is cut and padded to exactly width cells, of which the last is a space.
func appendCell(line styled.Line, width int, style styled.Style, text string) styled.Line {
	if width <= 0 {
		return line
	}
	cell := styled.Line{style.Text(text)}.Truncate(width - 1)
	return append(append(line, cell...), styled.Spaces(width-cell.Width()))
}

// title is the card's title. For a comment it says who said what.
func title(r *delivery.Row, text, quiet styled.Style, room int, nameSender bool) styled.Line {
	switch {
	case r.Excerpt != "" && r.Actor != "":
		return styled.Line{quiet.Text(speaker(r, room) + ": "), text.Text(r.Excerpt)}
	case r.Excerpt != "":
		return styled.Line{text.Text(r.Excerpt)}
	case nameSender && r.Title == "" && r.Action != "" && r.Card == "":
		return styled.Line{quiet.Text("from " + r.Sender)}
	}
	return styled.Line{text.Text(r.Title)}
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

// cardSign goes before a card's number, to tell it from a delivery's. A key such as SHOP-7 needs none.
func cardSign(card string) string {
	if card != "" && card[0] >= '0' && card[0] <= '9' {
		return "#"
	}
	return ""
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
	"card_published": styled.Blue, "comment_created": styled.Aqua,
	"card_closed": styled.Violet, "card_reopened": styled.Violet,
	"ticket_created": styled.Blue, "ticket_commented": styled.Aqua, "ticket_closed": styled.Violet,
}

// actionOf names the sender in place of an action that is not known.
func actionOf(r *delivery.Row) string {
	if r.Action == "" {
		return "(" + r.Sender + ")"
	}
	return r.Action
}

// keepEnd shortens an action to room cells by dropping its first words, since the last say what happened:
// card_sent_back_to_triage becomes …back_to_triage. If much room is then left, the start of the word
// before goes there, so customer.subscription.deleted becomes subscri…deleted.
func keepEnd(text string, room int) string {
	const separators, leastStart = "._-:/ ", 4
	if draw.Widen(room, text) == room {
		return text
	}
	for rest := text; ; {
		i := strings.IndexAny(rest, separators)
		if i < 0 || i == len(rest)-1 {
			if rest == text {
				return text // its cell cuts the end
			}
			return "…" + rest
		}
		word, after := rest[:i], rest[i+1:]
		switch spare := room - draw.Widen(0, after); {
		case spare > leastStart:
			return styled.Line{styled.Plain(word + "…")}.Truncate(spare).String() + after
		case spare > 0:
			return "…" + after
		}
		rest = after
	}
}

// keepName shortens a board such as owner/repository to room cells by dropping the owner.
func keepName(text string, room int) string {
	if !strings.Contains(text, "/") || draw.Widen(room, text) == room {
		return text
	}
	return path.Base(text)
}

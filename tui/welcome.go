package tui

import (
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// welcome is the screen before the first delivery, which says how to get one.
type welcome struct {
	Address    forward.Target // the receiver's
	CanConnect bool           // B is among the keys
	status     message.Status
}

// View draws a rule, and under it what to do next.
func (m welcome) View(area draw.Size) []styled.Line {
	return append([]styled.Line{draw.Rule(area.Width, nil, nil)}, draw.Padded(m.steps(area.Width), area.Height)...)
}

func (m welcome) steps(width int) (lines []styled.Line) {
	item := func(lead string, spans ...styled.Span) {
		margin := styled.Line{styled.Quiet.Text("  " + lead)}
		lines = append(lines, styled.Hang(margin, []styled.Line{spans}, min(width-2, 100))...)
	}
	paragraph := func(spans ...styled.Span) {
		lines = append(lines, nil)
		item("", spans...)
	}
	press := func(key, purpose string) styled.Line {
		return styled.Line{styled.Plain("Press "), styled.Heading.Text(key), styled.Plain(" " + purpose)}
	}

	paragraph(styled.Strong.Text("Waiting for webhooks at "), styled.Accented.Link(m.status.URL, m.status.URL))
	const tryIt = ". Add or move a card there, and it shows here."
	registered, watched := m.status.Registered, m.status.Feed.Boards
	if len(registered) > 0 {
		paragraph(styled.Plain("A webhook is registered on " + fizzyapi.Summarize(registered) + tryIt))
	}
	if len(watched) > 0 {
		paragraph(styled.Plain("Watching " + fizzyapi.Summarize(watched) + tryIt))
	}
	if len(registered)+len(watched) > 0 {
		return lines
	}

	if m.CanConnect {
		paragraph(press("B", "to connect a Fizzy board. "+
			"A read-only token is all that it takes: no tunnel, and no admin.")...)
	}
	paragraph(styled.Plain("To add a webhook by hand, in Fizzy or any other sender:"))
	if m.status.Tunnel.URL == "" {
		item("1. ", press("t", "for a public URL, as senders do not call private addresses.")...)
	} else {
		item("1. ", styled.Plain("The public URL above is ready."))
	}
	item("2. ", press("u", "to copy it, and add it as a webhook.")...)
	item("3. ", press("s", "and paste the secret that the sender then shows.")...)
	paragraph(styled.Plain("To try a sample, run this in another terminal:"))
	item("   ", styled.Accented.Text("fizztap send card_published --to "+m.Address.String()))
	return lines
}

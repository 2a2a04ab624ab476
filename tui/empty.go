package tui

import (
	"strings"

	"github.com/fizztap/fizztap/internal/styled"
)

// listLines is the rows, or what to do when there are none.
func (m *model) listLines(area size) []styled.Line {
	switch {
	case len(m.list.shown) > 0:
		return m.list.view(area.width, !m.detail.focused)
	case m.search.unfinished() || m.list.loading:
		return indented(area.width, styled.Quiet.Text(" Searching…"))
	case len(m.list.all) > 0:
		return indented(area.width, styled.Quiet.Text(" Nothing matches. Press esc to see everything."))
	}
	return m.welcome(area.width)
}

func (m *model) welcome(width int) []styled.Line {
	lines := []styled.Line{nil}
	item := func(lead string, spans ...styled.Span) {
		lines = append(lines, styled.Hang(styled.Line{styled.Quiet.Text("  " + lead)}, []styled.Line{spans}, min(width-2, 100))...)
	}
	item("", styled.Strong.Text("Waiting for webhooks at "), styled.Accented.Link(m.url(), m.url()))
	lines = append(lines, nil)
	if boards := m.state.Registered; len(boards) > 0 {
		item("", styled.Normal.Text("A webhook is registered on "+strings.Join(boards, ", ")+". Add or move a card there, and it shows here."))
		return lines
	}
	item("", styled.Normal.Text("To connect a Fizzy board:"))
	if m.state.Tunnel.URL == "" {
		item("1. ", styled.Normal.Text("Press "), styled.Heading.Text("t"), styled.Normal.Text(" for a public URL, as Fizzy does not call private addresses."))
	} else {
		item("1. ", styled.Normal.Text("The public URL above is ready."))
	}
	item("2. ", styled.Normal.Text("Press "), styled.Heading.Text("u"), styled.Normal.Text(" to copy it, and add it as a webhook on the board."))
	item("3. ", styled.Normal.Text("Press "), styled.Heading.Text("s"), styled.Normal.Text(" and paste the secret that Fizzy then shows."))
	lines = append(lines, nil)
	item("", styled.Normal.Text("Or do all three with "), styled.Accented.Text("FIZZY_TOKEN=… fizztap --register BOARD"))
	lines = append(lines, nil)
	item("", styled.Normal.Text("To try it now, run this in another terminal:"))
	item("   ", styled.Accented.Text("fizztap send card_published --to "+m.Address.String()))
	return lines
}

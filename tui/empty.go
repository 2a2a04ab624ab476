package tui

import (
	"strings"

	"github.com/fizztap/fizztap/internal/render"
)

// listLines is the rows, or what to do when there are none.
func (m *model) listLines(area size) []render.Line {
	switch {
	case len(m.list.shown) > 0:
		return m.list.view(area.width, !m.detail.focused)
	case m.search.unfinished() || m.list.loading:
		return indented(area.width, muted.Text(" Searching…"))
	case len(m.list.all) > 0:
		return indented(area.width, muted.Text(" Nothing matches. Press esc to see everything."))
	}
	return m.welcome(area.width)
}

func (m *model) welcome(width int) []render.Line {
	lines := []render.Line{nil}
	item := func(lead string, spans ...render.Span) {
		lines = append(lines, render.Hang(render.Line{muted.Text("  " + lead)}, []render.Line{spans}, min(width-2, 100))...)
	}
	item("", strong.Text("Waiting for webhooks at "), accent.Link(m.url(), m.url()))
	lines = append(lines, nil)
	if boards := m.state.Registered; len(boards) > 0 {
		item("", plain.Text("A webhook is registered on "+strings.Join(boards, ", ")+". Add or move a card there, and it shows here."))
		return lines
	}
	item("", plain.Text("To connect a Fizzy board:"))
	if m.state.Tunnel.URL == "" {
		item("1. ", plain.Text("Press "), active.Text("t"), plain.Text(" for a public URL, as Fizzy does not call private addresses."))
	} else {
		item("1. ", plain.Text("The public URL above is ready."))
	}
	item("2. ", plain.Text("Press "), active.Text("u"), plain.Text(" to copy it, and add it as a webhook on the board."))
	item("3. ", plain.Text("Press "), active.Text("s"), plain.Text(" and paste the secret that Fizzy then shows."))
	lines = append(lines, nil)
	item("", plain.Text("Or do all three with "), accent.Text("FIZZY_TOKEN=… fizztap --register BOARD"))
	lines = append(lines, nil)
	item("", plain.Text("To try it now, run this in another terminal:"))
	item("   ", accent.Text("fizztap send card_published --to "+m.Address.String()))
	return lines
}

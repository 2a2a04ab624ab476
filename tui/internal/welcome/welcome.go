// Package welcome is the screen before the first delivery: how to get one.
package welcome

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// Model is the welcome screen.
type Model struct {
	Address forward.Target // the receiver's

	status message.Status
}

// Update keeps the latest status.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	if status, ok := msg.(message.Status); ok {
		m.status = status
	}
	return nil
}

// View draws a rule, and under it what to do next.
func (m *Model) View(area draw.Size) []styled.Line {
	return append([]styled.Line{draw.Rule(area.Width, nil, nil)}, draw.Padded(m.steps(area.Width), area.Height)...)
}

func (m *Model) steps(width int) []styled.Line {
	lines := []styled.Line{nil}
	item := func(lead string, spans ...styled.Span) {
		lines = append(lines, styled.Hang(styled.Line{styled.Quiet.Text("  " + lead)}, []styled.Line{spans}, min(width-2, 100))...)
	}
	item("", styled.Strong.Text("Waiting for webhooks at "), styled.Accented.Link(m.status.URL, m.status.URL))
	lines = append(lines, nil)
	if boards := m.status.Registered; len(boards) > 0 {
		item("", styled.Normal.Text("A webhook is registered on "+strings.Join(boards, ", ")+". Add or move a card there, and it shows here."))
		return lines
	}
	item("", styled.Normal.Text("To connect a Fizzy board:"))
	if m.status.Tunnel.URL == "" {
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

package connect

import (
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"

	tea "github.com/charmbracelet/bubbletea"
)

// askToAllow shows the query first, since the refused request has chosen what it matches.
func (m *Model) askToAllow() tea.Msg {
	ask := m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg {
		q, err := m.AllowQuery(d)
		if err != nil {
			return message.Error(err)
		}
		allow := message.Task{Run: func() tea.Msg { return message.Info(m.Allow(q)) }}
		return &prompt.Question{
			Text:    "Accept and forward " + q.String() + " unchecked? Anyone who has the URL can send such a request.",
			Answers: []prompt.Answer{{Key: "y", Meaning: "allow it until you quit", Msg: allow}},
		}
	})
	ask.HoldsKeys = true // or a quick y would copy the payload instead of answering
	return ask
}

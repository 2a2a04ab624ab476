package list

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

func (m *Model) askToDelete() tea.Msg {
	seqs := m.announced.Seqs()
	if len(seqs) == 0 {
		return message.NoSelection
	}
	name := message.Name(seqs)
	remove := message.Task{Label: "Deleting " + name, Run: func() tea.Msg {
		_, err := m.store.Clear(m.ctx, seqs, func(int) {})
		return message.Result("Deleted "+name+".", err)
	}}
	return &prompt.Question{
		Text:    "Delete " + name + " from history? This cannot be undone.",
		Answers: []prompt.Answer{{Key: "y", Meaning: "delete", Msg: remove}},
	}
}

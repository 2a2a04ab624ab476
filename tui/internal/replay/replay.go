// Package replay sends a stored delivery to the user's app again, as it is or edited.
package replay

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// quickToRead is how many deliveries can be read without a wait that needs a spinner.
const quickToRead = 100

// Config is where replays come from and go to.
type Config struct {
	History   *history.Store
	App       forward.App
	Forwarder *forward.Forwarder
}

// Model is the keys that replay.
type Model struct {
	Config
	ctx      context.Context
	selected message.Selected
	target   *forward.Target // the user's last answer to "Send to"
}

// New returns the component.
func New(ctx context.Context, config Config) *Model { return &Model{Config: config, ctx: ctx} }

// Keys are the component's keys.
func (m *Model) Keys() keymap.Map {
	return keymap.Map{
		keymap.Bind("r", "replay to your app", func() tea.Msg { return m.replay(false) }).Hint(20, "replay"),
		keymap.Bind("R", "replay to another address", func() tea.Msg { return m.replay(true) }),
		keymap.Bind("e", "edit the body, then replay it", m.edit),
	}
}

// Update handles a message.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case message.Selected:
		m.selected = msg
	case message.ReplayTarget:
		m.target = msg.Target
	case plan:
		return m.advance(msg)
	case draft:
		return message.Task{Run: func() tea.Msg { return m.openEditor(msg) }}
	case edited:
		return message.Task{Run: func() tea.Msg { return m.finishEdit(msg) }}
	}
	return nil
}

func (m *Model) replay(askWhere bool) tea.Msg {
	seqs := m.selected.Seqs()
	if len(seqs) == 0 {
		return message.NoSelection
	}
	p := plan{seqs: seqs, askWhere: askWhere}
	task := message.Task{HoldsKeys: true, Run: func() tea.Msg { return m.prepare(p) }}
	if len(seqs) > quickToRead {
		task.Label = "Reading " + message.Name(seqs)
	}
	return task
}

package tui

import (
	"slices"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/status"
)

// typed splits what arrived as one message into the keys that were pressed.
func (m *model) typed(msg tea.KeyMsg) tea.Cmd {
	var presses []tea.KeyMsg
	// Escape and a quick next key arrive as that key with Alt.
	if _, typing := m.prompt.(*textPrompt); msg.Alt && (!typing || !movesByWord(msg)) {
		presses, msg.Alt = append(presses, tea.KeyMsg{Type: tea.KeyEsc}), false
	}
	if msg.Type == tea.KeyRunes && !msg.Paste {
		for _, r := range msg.Runes {
			presses = append(presses, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
		}
	} else {
		presses = append(presses, msg)
	}
	return m.pressAll(presses)
}

// holdingKeys keeps what is typed during background work for the prompt that the work may open.
func (m *model) holdingKeys(work tea.Cmd) tea.Cmd {
	if m.list.current() == nil {
		return work
	}
	m.heldKeys = []tea.KeyMsg{}
	return func() tea.Msg {
		result := work()
		return followUp(func(m *model) tea.Cmd {
			held := m.heldKeys
			m.heldKeys = nil
			return tea.Batch(m.dispatch(result), m.pressAll(held))
		})
	}
}

func (m *model) pressAll(presses []tea.KeyMsg) tea.Cmd {
	cmds := make([]tea.Cmd, len(presses))
	for i, press := range presses {
		cmds[i] = m.press(press)
	}
	return tea.Batch(cmds...)
}

func movesByWord(msg tea.KeyMsg) bool {
	return slices.Contains([]string{"alt+b", "alt+f", "alt+d", "alt+backspace", "alt+left", "alt+right"}, msg.String())
}

func (m *model) press(msg tea.KeyMsg) tea.Cmd {
	m.notices.shown = nil
	switch {
	case m.heldKeys != nil:
		m.heldKeys = append(m.heldKeys, msg)
		return nil
	case msg.Type == tea.KeyCtrlC && m.prompt == nil:
		return tea.Quit
	case msg.Type == tea.KeyCtrlC:
		return m.prompt.press(m, tea.KeyMsg{Type: tea.KeyEsc})
	case m.prompt != nil:
		return m.prompt.press(m, msg)
	case msg.Paste:
		return say(status.Info, "Press / or s first, then paste.")(m) // pasted text is never taken for commands
	}
	for _, group := range m.commands {
		for _, c := range group.commands {
			if key.Matches(msg, c.Binding) {
				return c.run(m, msg.String())
			}
		}
	}
	return nil
}

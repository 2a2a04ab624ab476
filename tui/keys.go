package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// keyPressed follows each key's action, so that a component can tell the others what the action changed.
type keyPressed struct{}

func (m *model) rootKeys() keymap.Map {
	showHelp := func() tea.Msg { return &prompt.Help{Sections: m.helpSections()} }
	return keymap.Map{
		keymap.Bind(":", "find and run any action", m.pickAction).Hint(0, "actions"),
		keymap.Bind("?", "show help", showHelp).Hint(1, "help"),
		keymap.Bind("q ctrl+c", "quit", keymap.Send(tea.Cmd(tea.Quit))).Hint(2, "quit"),
	}
}

// helpSections starts with what people come to look up, and ends with the keys that they would guess.
func (m *model) helpSections() []keymap.Section {
	moves, rows := m.list.Help()
	return slices.Concat(
		[]keymap.Section{rows, {Title: "Copy, save and replay", Keys: slices.Concat(m.share.Keys(), m.replay.Keys())}},
		m.pane.Help(),
		[]keymap.Section{{Title: "Monitor", Keys: slices.Concat(m.connect.Keys(), m.keys)}, moves},
	)
}

// hints offers the few keys that fit the moment, and always the ways to the others and out.
func (m *model) hints() styled.Line {
	keys := m.componentKeys
	if m.list.Empty() {
		keys = m.connect.Keys()
	}
	always := m.keys.Hints(m.screen.Width)
	return append(keys.Hints(m.screen.Width-always.Width()), always...)
}

// queueKeys splits what arrived as one message into the keys that were pressed.
func (m *model) queueKeys(msg tea.KeyMsg) {
	// Escape and a quick next key arrive as that key with Alt.
	if msg.Alt && !m.prompt.MovesByWord(msg) {
		m.typed, msg.Alt = append(m.typed, tea.KeyMsg{Type: tea.KeyEsc}), false
	}
	if msg.Type != tea.KeyRunes || msg.Paste || msg.Alt {
		m.typed = append(m.typed, msg)
		return
	}
	for _, r := range msg.Runes {
		m.typed = append(m.typed, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
}

// pressTyped handles the keys in order, as far as one that must wait. A key that
// gives up on a slow task jumps the queue, and drops what was typed for that task.
func (m *model) pressTyped() {
	for len(m.typed) > 0 {
		key := m.typed[0]
		switch giveUp := slices.IndexFunc(m.typed, m.tasks.giveUpKeys().Has); {
		case giveUp >= 0:
			m.tasks.giveUpKeys().Press(m.typed[giveUp])
			m.typed = m.typed[giveUp+1:]
		case m.mustWait(key):
			return
		default:
			m.typed = m.typed[1:]
			m.route(m.press(key))
		}
		m.arrange()
	}
}

// mustWait reports whether a key is for something that is still being read.
func (m *model) mustWait(key tea.KeyMsg) bool {
	return m.tasks.HoldsKeys() || !m.prompt.IsOpen() && (m.list.AwaitsFilter() || m.pane.Holds(key))
}

// press gives a key to the open prompt, or runs the first action that is bound to it.
func (m *model) press(key tea.KeyMsg) tea.Msg {
	m.notices.Update(key)
	switch {
	case m.prompt.IsOpen():
		return m.prompt.Update(key)
	case key.Paste: // pasted text is never taken for commands
		return message.Info("Press / or s first, then paste.")
	}
	return message.Batch{slices.Concat(m.componentKeys, m.keys).Press(key), keyPressed{}}
}

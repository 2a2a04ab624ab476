package tui

import (
	"math"
	"slices"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/render"
	"github.com/fizztap/fizztap/internal/status"
)

// command is a key and what it does. The help screen and the manual are made from these.
type command struct {
	key.Binding
	run func(m *model, pressed string) tea.Cmd
}

type commandGroup struct {
	title    string
	commands []command
}

func bind(label, meaning string, run func(*model, string) tea.Cmd, keys ...string) command {
	if len(keys) == 0 {
		keys = []string{label}
	}
	return command{key.NewBinding(key.WithKeys(keys...), key.WithHelp(label, meaning)), run}
}

// always adapts an action that does not ask which of its keys was pressed.
func always(action func(*model) tea.Cmd) func(*model, string) tea.Cmd {
	return func(m *model, _ string) tea.Cmd { return action(m) }
}

func commandGroups() []commandGroup {
	return []commandGroup{
		{"Move", []command{
			bind("j k ↓ ↑", "down, up", (*model).move, "j", "k", "down", "up"),
			bind("PgDn PgUp", "a page down, up", (*model).move, "pgdown", "pgup", " ", "ctrl+f", "ctrl+b", "ctrl+d", "ctrl+u"),
			bind("g G", "first; last, and follow", (*model).move, "g", "G", "home", "end"),
			bind("enter", "focus the detail", always((*model).focusDetail)),
			bind("esc", "go back, or clear the filter", always((*model).back)),
			bind("tab 1-5", "change tab", (*model).changeTab, "tab", "shift+tab", "left", "right", "1", "2", "3", "4", "5"),
			bind("z", "give the detail the screen", always((*model).zoom)),
		}},
		{"Find", []command{
			bind("/", "filter; in the detail, search", always((*model).askFilter)),
			bind("n N", "next, previous match", (*model).nextMatch, "n", "N"),
			bind("a b", "pick an action, a board", (*model).pickLabel, "a", "b"),
			bind("!", "failures only", always((*model).toggleFailures)),
			bind("f", "follow this card's story", always((*model).toggleStory)),
		}},
		{"Use", []command{
			bind("y", "copy the payload", always((*model).copyPayload)),
			bind("c", "copy as a curl command", always((*model).copyCurl)),
			bind("w W", "save a fixture; W redacts", (*model).saveFixture, "w", "W"),
			bind("r R", "replay; R asks where to", (*model).replay, "r", "R"),
			bind("e", "edit, then replay", always((*model).editAndReplay)),
			bind("o", "open the card", always((*model).openLink)),
		}},
		{"Connect", []command{
			bind("s", "add a secret", always((*model).askSecret)),
			bind("t", "open or close a tunnel", always((*model).pickTunnel)),
			bind("u", "copy the URL", always((*model).copyURL)),
			bind("?", "help", always((*model).showHelp)),
			bind("q", "quit", func(*model, string) tea.Cmd { return tea.Quit }),
		}},
	}
}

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

// distance is how far a key moves in a pane of this height.
func distance(pressed string, page int) int {
	const all = math.MaxInt32 / 2
	return map[string]int{
		"j": 1, "down": 1, "k": -1, "up": -1, "g": -all, "home": -all, "G": all, "end": all,
		"pgdown": page, " ": page, "ctrl+f": page, "pgup": -page, "ctrl+b": -page, "ctrl+d": page / 2, "ctrl+u": -page / 2,
	}[pressed]
}

func (m *model) keyHints() render.Line {
	pairs := []string{"/", "filter", "a", "action", "b", "board", "y", "copy", "w", "save", "r", "replay", "enter", "detail", "tab", "view", "!", "failures", "f", "story", "c", "curl"}
	switch {
	case len(m.list.all) == 0:
		pairs = []string{"t", "tunnel", "u", "copy URL", "s", "secret"}
	case m.detail.focused:
		pairs = []string{"esc", "back", "j k", "scroll", "tab", "next tab", "/", "search", "y", "copy", "z", "zoom", "o", "open"}
	}
	last := []string{"?", "help", "q", "quit"}
	for len(pairs) > 0 && hints(append(slices.Clone(pairs), last...)...).Width() > m.width {
		pairs = pairs[:len(pairs)-2]
	}
	return hints(append(pairs, last...)...)
}

// hints takes keys and their meanings in turn.
func hints(pairs ...string) (line render.Line) {
	for pair := range slices.Chunk(pairs, 2) {
		line = append(line, strong.Text(" "+pair[0]), muted.Text(" "+pair[1]+" "))
	}
	return line
}

package tui

import (
	"math"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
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

// distance is how far a key moves in a pane of this height.
func distance(pressed string, page int) int {
	const all = math.MaxInt32 / 2
	return map[string]int{
		"j": 1, "down": 1, "k": -1, "up": -1, "g": -all, "home": -all, "G": all, "end": all,
		"pgdown": page, " ": page, "ctrl+f": page, "pgup": -page, "ctrl+b": -page, "ctrl+d": page / 2, "ctrl+u": -page / 2,
	}[pressed]
}

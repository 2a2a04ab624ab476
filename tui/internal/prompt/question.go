package prompt

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// Question waits for one of a few keys, or for n, which cancels.
type Question struct {
	Text    string
	Answers []Answer

	keys keymap.Map
}

// Answer is a key, its meaning and the message that it sends.
type Answer struct {
	Key, Meaning string
	Msg          tea.Msg
}

func (q *Question) open() {
	q.keys = nil
	for _, a := range q.Answers {
		q.keys = append(q.keys, keymap.Bind(a.Key, "", keymap.Send(closed{a.Msg})).Hint(0, a.Meaning))
	}
	q.keys = append(q.keys, keymap.Bind("n q", "", keymap.Send(closed{})).Hint(1, "cancel"), cancelKey(nil))
}

func (q *Question) update(msg tea.Msg) tea.Msg {
	if key, ok := msg.(tea.KeyMsg); ok {
		return q.keys.Press(key)
	}
	return nil
}

func (q *Question) footer(width int) []styled.Line {
	return append(draw.Indented(width, styled.Warning.Text(q.Text)), q.keys.Hints(width))
}

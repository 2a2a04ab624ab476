package prompt

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// Text asks for one line. Its functions only turn the text into a message, and any of them may be nil.
type Text struct {
	Label, Hint, Value string
	Masked             bool
	Problem            error // shown in place of the hint, until the text changes

	Change func(text string) (tea.Msg, error)
	Submit func(text string) (tea.Msg, error) // an error keeps the prompt open
	Cancel tea.Msg

	editor editor
	keys   keymap.Map
}

func (t *Text) open() {
	t.editor = newEditor(t.Value)
	t.keys = keymap.Map{submitKey(t.submit), cancelKey(t.Cancel)}
}

func (t *Text) update(msg tea.Msg) tea.Msg {
	if key, ok := msg.(tea.KeyMsg); ok && t.keys.Has(key) {
		return t.keys.Press(key)
	}
	reply, changed := t.editor.edit(msg)
	if changed {
		return t.changed()
	}
	return reply
}

func (t *Text) changed() (reply tea.Msg) {
	t.Problem = nil
	if t.Change != nil {
		reply, t.Problem = t.Change(t.editor.Value())
	}
	return reply
}

func (t *Text) submit() tea.Msg {
	if t.Submit == nil {
		return closed{}
	}
	answer, err := t.Submit(strings.TrimSpace(t.editor.Value()))
	if err != nil {
		t.Problem = err
		return nil
	}
	return closed{answer}
}

func (t *Text) footer(width int) []styled.Line {
	note := styled.Quiet.Text(t.Hint)
	if t.Problem != nil {
		note = styled.Warning.Text(t.Problem.Error())
	}
	label := styled.Line{styled.Heading.Text(" " + t.Label + " ")}
	return append(draw.Indented(width, note), append(label, t.editor.line(width-label.Width(), t.Masked)...))
}

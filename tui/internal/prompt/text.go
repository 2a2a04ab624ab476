package prompt

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// Text asks for one line. Its functions only turn the text into a message, and any of them may be nil.
type Text struct {
	Label, Hint, Value string
	Masked             bool
	Problem            error // shown in place of the hint, until the text changes

	Earlier []string     // what the up arrow brings back, oldest first
	Seen    *filter.Seen // makes tab complete the text as a filter

	Change func(text string) (tea.Msg, error)
	Submit func(text string) (tea.Msg, error) // an error keeps the prompt open
	Cancel tea.Msg

	editor     editor
	keys       keymap.Map
	recalled   int    // how many steps back in Earlier the text is
	unsent     string // what was typed before the first step back
	completion completion
}

func (t *Text) open() {
	t.editor = newEditor(t.Value)
	isCurrent := func(text string) bool { return text == strings.TrimSpace(t.Value) }
	t.Earlier = slices.DeleteFunc(slices.Clone(t.Earlier), isCurrent)
	t.keys = keymap.Map{
		submitKey(t.submit), cancelKey(t.Cancel),
		keymap.Bind("up ctrl+p", "", func() tea.Msg { return t.recall(1) }),
		keymap.Bind("down ctrl+n", "", func() tea.Msg { return t.recall(-1) }),
		keymap.Bind("tab", "", func() tea.Msg { return t.complete(t.completion.Next) }).If(t.Seen != nil),
		keymap.Bind("shift+tab", "", func() tea.Msg { return t.complete(t.completion.Previous) }).If(t.Seen != nil),
	}
}

func (t *Text) update(msg tea.Msg) tea.Msg {
	if key, ok := msg.(tea.KeyMsg); ok && t.keys.Has(key) {
		return t.keys.Press(key)
	}
	reply, changed := t.editor.edit(msg)
	if changed {
		return t.changed()
	}
	if t.editor.Position() != t.completion.cursor {
		t.completion.offered = nil
	}
	return reply
}

func (t *Text) recall(steps int) tea.Msg {
	to := t.recalled + steps
	if to < 0 || to > len(t.Earlier) {
		return nil
	}
	if t.recalled == 0 {
		t.unsent = t.editor.Value()
	}
	text := t.unsent
	if to > 0 {
		text = t.Earlier[len(t.Earlier)-to]
	}
	t.recalled = to
	t.editor.SetValue(text)
	t.editor.CursorEnd()
	return t.changed()
}

func (t *Text) complete(step func(text string, cursor int, seen filter.Seen) (string, int)) tea.Msg {
	text, cursor := step(t.editor.Value(), t.editor.Position(), *t.Seen)
	t.editor.SetValue(text)
	t.editor.SetCursor(cursor)
	return t.changed()
}

func (t *Text) changed() (reply tea.Msg) {
	t.Problem = nil
	if t.Seen != nil {
		t.completion.update(t.editor.Value(), t.editor.Position(), *t.Seen)
	}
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
		t.Problem, t.completion.offered = err, nil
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
	above := draw.Indented(width, note)
	if len(t.completion.offered) > 0 {
		above = []styled.Line{t.completion.line(width)}
	}
	return append(above, append(label, t.editor.line(width-label.Width(), t.Masked)...))
}

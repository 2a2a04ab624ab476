// Package prompt is everything that takes the keyboard until it is answered:
// a line of text, a picker, a question and the help screen. A component opens
// one by returning it as a message, and gets the answer as a message too.
package prompt

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

type prompt interface {
	open()
	update(tea.Msg) tea.Msg
	footer(width int) []styled.Line
}

// panel is a prompt that also takes the place of the panes.
type panel interface {
	panel(draw.Size) []styled.Line
}

// closed ends the open prompt, and then sends its answer.
type closed struct{ answer tea.Msg }

// cancelKey is the key that leaves any prompt.
func cancelKey(answer tea.Msg) keymap.Key { return keymap.Cancel(keymap.Send(closed{answer})) }

// submitKey is the key that accepts what was typed or chosen. Some terminals send ctrl+j for it.
func submitKey(run func() tea.Msg) keymap.Key { return keymap.Bind("enter ctrl+j", "", run) }

// Model is the open prompt, if there is one.
type Model struct {
	current prompt
	waiting []prompt // opened by background work while the user was answering another
}

// Update opens a prompt, or passes a message to the open one.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	if p, ok := msg.(prompt); ok {
		m.waiting = append(m.waiting, p)
	}
	if m.current == nil && len(m.waiting) > 0 {
		m.current, m.waiting = m.waiting[0], m.waiting[1:]
		m.current.open()
		return nil
	}
	if m.current == nil {
		return nil
	}
	reply := m.current.update(msg)
	if done, ok := reply.(closed); ok {
		m.current = nil
		return message.Batch{done.answer, done} // the second opens a prompt that is waiting
	}
	return reply
}

// IsOpen reports whether a prompt has the keyboard.
func (m *Model) IsOpen() bool { return m.current != nil }

// IsQuestion reports whether the open prompt is a [Question].
func (m *Model) IsQuestion() bool {
	_, ok := m.current.(*Question)
	return ok
}

// MovesByWord reports whether a key with Alt means something to a line that is being edited.
func (m *Model) MovesByWord(msg tea.KeyMsg) bool {
	text, ok := m.current.(*Text)
	return ok && text.editor.movesByWord(msg)
}

// View draws the prompt's lines at the foot of the screen.
func (m *Model) View(width int) []styled.Line {
	if m.current == nil {
		return nil
	}
	return m.current.footer(width)
}

// Panel draws what covers the panes, with a rule above it. Most prompts cover nothing.
func (m *Model) Panel(area draw.Size) []styled.Line {
	if p, ok := m.current.(panel); ok {
		return p.panel(area)
	}
	return nil
}

func titled(title string, note styled.Line, lines []styled.Line, area draw.Size) []styled.Line {
	rule := draw.Rule(area.Width, styled.Line{styled.Heading.Text(title)}, note)
	return append([]styled.Line{rule}, draw.Padded(lines, area.Height)...)
}

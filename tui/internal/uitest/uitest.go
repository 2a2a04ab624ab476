// Package uitest drives one component alone, as the root would, for its tests.
package uitest

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// Driver feeds a component its own replies. It runs tasks at once, and drops commands, which may wait for ever.
type Driver struct {
	update func(tea.Msg) tea.Msg
	keys   keymap.Map
	prompt prompt.Model
	sent   []tea.Msg
}

// Component is what a Driver can drive.
type Component interface {
	Update(tea.Msg) tea.Msg
	Keys() keymap.Map
}

// Drive returns a driver for a component.
func Drive(c Component) *Driver { return DriveWith(c.Update, c.Keys()) }

// DriveWith is Drive for a test that must do more than the component's Update.
func DriveWith(update func(tea.Msg) tea.Msg, keys keymap.Map) *Driver {
	return &Driver{update: update, keys: keys}
}

// Send delivers messages, and all that follows from them.
func (d *Driver) Send(queue ...tea.Msg) {
	for ; len(queue) > 0; queue = queue[1:] {
		switch msg := queue[0].(type) {
		case nil, tea.Cmd:
		case message.Batch:
			queue = append(queue, msg...)
		case message.Task:
			queue = append(queue, msg.Run())
		case tea.KeyMsg:
			if d.prompt.IsOpen() {
				queue = append(queue, d.prompt.Update(msg))
			} else {
				queue = append(queue, d.keys.Press(msg), d.update(nil))
			}
		default:
			d.sent = append(d.sent, msg)
			queue = append(queue, d.update(msg), d.prompt.Update(msg))
		}
	}
}

// The characters that stand for special keys in Type.
const (
	Enter = "\r"
	Esc   = "\x1b"
	Tab   = "\t"
	Clear = "\x15" // ctrl+u
	Up    = "↑"
	Down  = "↓"
)

// Key returns the key that a character stands for.
func Key(r rune) tea.KeyMsg {
	switch {
	case string(r) == Up:
		return tea.KeyMsg{Type: tea.KeyUp}
	case string(r) == Down:
		return tea.KeyMsg{Type: tea.KeyDown}
	case r < ' ':
		return tea.KeyMsg{Type: tea.KeyType(r)}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}}
}

// Type presses a key for each character.
func (d *Driver) Type(keys string) {
	for _, r := range keys {
		d.Send(Key(r))
	}
}

// Prompt is the text of the open prompt, or empty.
func (d *Driver) Prompt() string {
	return Text(append(d.prompt.Panel(draw.Size{Width: 100, Height: 20}), d.prompt.View(100)...))
}

// Last returns the latest message of a type, or its zero value.
func Last[T tea.Msg](d *Driver) (last T) {
	for _, msg := range d.sent {
		if found, ok := msg.(T); ok {
			last = found
		}
	}
	return last
}

// Notice is the text of the latest notice.
func (d *Driver) Notice() string { return Last[message.Notice](d).Text }

// Text joins lines, with their white space folded so that wrapping does not matter.
func Text(lines []styled.Line) string {
	var words []string
	for _, line := range lines {
		words = append(words, strings.Fields(line.String())...)
	}
	return strings.Join(words, " ")
}

// Shows fails unless text holds each of the parts.
func Shows(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			tb.Fatalf("no %q in: %s", part, text)
		}
	}
}

// Lacks fails if text holds any of the parts.
func Lacks(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			tb.Fatalf("%q in: %s", part, text)
		}
	}
}

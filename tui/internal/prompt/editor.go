package prompt

import (
	"slices"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// editor is the one line editor, for text prompts and pickers.
type editor struct{ textinput.Model }

func newEditor(value string) editor {
	e := editor{textinput.New()}
	e.Cursor.SetMode(cursor.CursorStatic) // blinking would keep the UI drawing
	e.CharLimit = 4096
	e.Focus()
	e.SetValue(value)
	return e
}

// edit takes a key, or the clipboard's text that an earlier key asked for.
func (e *editor) edit(msg tea.Msg) (reply tea.Msg, changed bool) {
	before := e.Value()
	var cmd tea.Cmd
	e.Model, cmd = e.Update(msg)
	if cmd != nil {
		reply = cmd
	}
	return reply, e.Value() != before
}

func (e *editor) movesByWord(msg tea.KeyMsg) bool {
	keys := e.KeyMap
	return key.Matches(msg, keys.WordForward, keys.WordBackward, keys.DeleteWordForward, keys.DeleteWordBackward)
}

// line draws the text as spans, so that it is escaped like all other text. It scrolls to keep the caret in width.
func (e *editor) line(width int, masked bool) styled.Line {
	text, at := []rune(e.Value()), e.Position()
	if masked {
		text = slices.Repeat([]rune{'•'}, len(text))
	}
	caret, after := styled.Accented.Text("█"), ""
	if at < len(text) {
		caret, after = styled.Style{Reverse: true}.Text(string(text[at])), string(text[at+1:])
	}
	before := text[min(max(at-width, 0), at):at]
	for len(before) > 0 && (styled.Line{styled.Plain(string(before))}).Width() > width-3 {
		before = before[1:]
	}
	return styled.Line{styled.Plain(string(before)), caret, styled.Plain(after)}
}

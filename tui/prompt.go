package tui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/styled"
)

// prompt takes the keyboard until it sets the model's prompt to nil.
type prompt interface {
	press(m *model, key tea.KeyMsg) tea.Cmd
	footer(width int) []styled.Line
}

// panel is a prompt that also takes the place of the panes.
type panel interface {
	panel(area size) (title string, lines []styled.Line)
}

// textPrompt asks for one line. Each of its functions may be nil.
type textPrompt struct {
	label, hint string
	input       textinput.Model
	masked      bool
	problem     error

	change func(m *model, text string) error
	submit func(m *model, text string) (tea.Cmd, error) // an error keeps the prompt open
	cancel func(m *model)
}

func newTextPrompt(label, hint, value string) *textPrompt {
	p := &textPrompt{label: label, hint: hint, input: textinput.New()}
	p.input.Cursor.SetMode(cursor.CursorStatic) // blinking would keep the UI drawing
	p.input.CharLimit = 4096
	p.input.Focus()
	p.input.SetValue(value)
	return p
}

func (p *textPrompt) press(m *model, key tea.KeyMsg) (cmd tea.Cmd) {
	switch key.Type {
	case tea.KeyEsc:
		if m.prompt = nil; p.cancel != nil {
			p.cancel(m)
		}
	case tea.KeyEnter, tea.KeyCtrlJ:
		if m.prompt = nil; p.submit != nil {
			if cmd, p.problem = p.submit(m, strings.TrimSpace(p.input.Value())); p.problem != nil {
				m.prompt = p
			}
		}
	default:
		cmd = p.edit(m, key)
	}
	return cmd
}

func (p *textPrompt) edit(m *model, msg tea.Msg) (cmd tea.Cmd) {
	before := p.input.Value()
	if p.input, cmd = p.input.Update(msg); p.input.Value() != before {
		if p.problem = nil; p.change != nil {
			p.problem = p.change(m, p.input.Value())
		}
	}
	return cmd
}

// footer draws the text itself, so that it passes through render like all other text.
func (p *textPrompt) footer(width int) []styled.Line {
	text := []rune(p.input.Value())
	if p.masked {
		text = slices.Repeat([]rune{'•'}, len(text))
	}
	at, label := p.input.Position(), styled.Line{styled.Heading.Text(" " + p.label + " ")}
	caret, after := styled.Accented.Text("█"), ""
	if at < len(text) {
		caret, after = styled.Style{Reverse: true}.Text(string(text[at])), string(text[at+1:])
	}
	before := text[max(at-width, 0):at]
	for len(before) > 0 && label.Width()+(styled.Line{styled.Normal.Text(string(before))}).Width() > width-3 {
		before = before[1:]
	}
	note := indented(width, styled.Quiet.Text(p.hint))
	if p.problem != nil {
		note = indented(width, styled.Warning.Text(p.problem.Error()))
	}
	return append(note, append(label, styled.Normal.Text(string(before)), caret, styled.Normal.Text(after)))
}

// question waits for one of a few keys.
type question struct {
	text    string
	hints   []string
	answers map[string]followUp
}

func (q *question) press(m *model, key tea.KeyMsg) tea.Cmd {
	if answer, known := q.answers[key.String()]; known {
		m.prompt = nil
		return answer(m)
	}
	if key.Type == tea.KeyEsc || key.String() == "n" || key.String() == "q" {
		m.prompt = nil
	}
	return nil
}

func (q *question) footer(width int) []styled.Line {
	return append(indented(width, styled.Warning.Text(q.text)), hints(append(slices.Clone(q.hints), "n", "cancel")...))
}

package prompt

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// Picker is a list to choose from. Typing narrows it.
type Picker struct {
	Title   string
	Choices []Choice
	// Several lets tab mark more than one choice, and makes the message from the labels of those marked.
	Several func(labels []string) tea.Msg
	// Other, if set, takes typed text that matches no choice.
	Other *Text

	editor            editor
	keys, steps       keymap.Map
	cursor, top, page int
	movedBy           string // the letter that the last key was, if it moved the cursor
}

// Choice is a line of a picker and the message that it sends.
type Choice struct {
	Label, Note string
	Key         string // the key that does the same outside the picker, if there is one
	Keywords    string // other words by which typing finds the choice
	Msg         tea.Msg
	// Resets is for a choice such as "every board", which typing never finds and Several is never given.
	Resets bool

	marked bool
}

func (c *Choice) searchText() string { return strings.ToLower(c.Label + " " + c.Keywords) }

func (p *Picker) open() {
	p.editor, p.steps = newEditor(""), keymap.Steps(p.move)
	p.keys = append(keymap.Motions(p.move, func() int { return p.page }),
		submitKey(p.choose).Hint(1, "choose"),
		cancelKey(nil).Hint(2, "cancel"),
		keymap.Bind("tab", "", p.mark).Hint(3, "mark several").If(p.Several != nil),
	)
	p.keys[0] = p.keys[0].HintLabel("↑↓").Hint(0, "move")
}

func (p *Picker) update(msg tea.Msg) tea.Msg {
	if mouse, ok := msg.(tea.MouseMsg); ok {
		return p.point(mouse)
	}
	if pressed, ok := msg.(tea.KeyMsg); ok {
		if p.keys.Has(pressed) && !p.isTyping(pressed) {
			p.movedBy = string(pressed.Runes)
			return p.keys.Press(pressed)
		}
		// The j of "js" or "json" moved the cursor, but was the start of a name.
		if p.movedBy != "" && pressed.Type == tea.KeyRunes && p.startsAWord(p.movedBy+string(pressed.Runes)) {
			p.editor.SetValue(p.movedBy)
		}
		p.movedBy = ""
	}
	reply, changed := p.editor.edit(msg)
	if changed {
		p.cursor = 0
	}
	return reply
}

// point moves the cursor, and a click on the cursor's line chooses it. Row 0 is the title.
func (p *Picker) point(mouse tea.MouseMsg) tea.Msg {
	switch clicked := p.top + mouse.Y - 1; {
	case keymap.Wheel(mouse) != 0:
		p.move(keymap.Wheel(mouse))
	case mouse.Y == 0 || clicked >= len(p.matching()):
	case clicked == p.cursor:
		return p.choose()
	default:
		p.cursor = clicked
	}
	return nil
}

// isTyping reports whether the editor has first claim on a key. j and k move until something has been typed.
func (p *Picker) isTyping(msg tea.KeyMsg) bool {
	isText := msg.Type == tea.KeyRunes || msg.Type == tea.KeySpace
	if p.editor.Value() == "" {
		return isText && !p.steps.Has(msg)
	}
	return isText || key.Matches(msg, p.editor.KeyMap.DeleteBeforeCursor)
}

// matching returns the choices that hold every typed word. One whose whole label or key was typed comes first.
func (p *Picker) matching() []*Choice {
	typed := strings.TrimSpace(p.editor.Value())
	words := strings.Fields(strings.ToLower(typed))
	var exact, others []*Choice
	for i := range p.Choices {
		c := &p.Choices[i]
		label := c.searchText()
		switch {
		case typed == "":
			others = append(others, c)
		case c.Resets:
		case c.Key == typed || strings.EqualFold(c.Label, typed):
			exact = append(exact, c)
		case !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(label, word) }):
			others = append(others, c)
		}
	}
	return append(exact, others...)
}

func (p *Picker) startsAWord(text string) bool {
	starts := func(c Choice) bool { return strings.Contains(" "+c.searchText(), " "+text) }
	return slices.ContainsFunc(p.Choices, starts)
}

func (p *Picker) move(by int) { p.cursor = max(min(p.cursor+by, len(p.matching())-1), 0) }

func (p *Picker) mark() tea.Msg {
	matches := p.matching()
	if len(matches) == 0 {
		return nil
	}
	current := matches[p.cursor]
	current.marked = !current.marked && !current.Resets
	p.move(1)
	if p.editor.Value() != "" { // ready for the next name
		p.editor.Reset()
		p.cursor = 0
	}
	return nil
}

func (p *Picker) choose() tea.Msg {
	var marked []string
	for _, c := range p.Choices {
		if c.marked {
			marked = append(marked, c.Label)
		}
	}
	switch matches := p.matching(); {
	case len(marked) > 0:
		return closed{p.Several(marked)}
	case len(matches) > 0:
		return closed{matches[p.cursor].Msg}
	case p.Other != nil:
		p.Other.Value = p.editor.Value()
		p.Other.open()
		if done, accepted := p.Other.submit().(closed); accepted {
			return done
		}
		return closed{p.Other} // it shows what is wrong, and the text can be mended
	}
	return nil
}

func (p *Picker) panel(area draw.Size) []styled.Line {
	p.page = max(area.Height, 1)
	matches, keyWidth, labelWidth := p.matching(), 0, 0
	for _, c := range matches {
		keyWidth, labelWidth = draw.Widen(keyWidth, c.Key), draw.Widen(labelWidth, c.Label)
	}
	labelWidth = min(labelWidth, max(area.Width-16, area.Width/2))
	var lines []styled.Line
	p.top = max(min(p.top, p.cursor), p.cursor-p.page+1)
	for i := p.top; i < len(matches) && len(lines) < p.page; i++ {
		c, margin := matches[i], styled.Line{styled.Spaces(1), styled.Spaces(3)}
		if c.marked {
			margin[1] = styled.Success.Text(" ✓ ")
		}
		if keyWidth > 0 {
			margin = append(margin, draw.Cell(keyWidth+2, styled.Strong.Text(c.Key))...)
		}
		note := styled.Line{styled.Quiet.Text(" " + c.Note + " ")}
		line := slices.Concat(margin, draw.Cell(labelWidth+1, styled.Plain(c.Label)), note)
		if i == p.cursor {
			line[0] = draw.Cursor
			line = line.Selected(line.Width())
		}
		lines = append(lines, line)
	}
	if len(matches) == 0 {
		text := " Nothing matches."
		if p.Other != nil {
			text = " Press enter to use what you typed."
		}
		lines = draw.Indented(area.Width, styled.Quiet.Text(text))
	}
	var more styled.Line
	if below := len(matches) - p.top - p.page; below > 0 {
		more = styled.Line{styled.Accented.Text("↓ " + draw.Number(below) + " more")}
	}
	return titled(p.Title, more, lines, area)
}

func (p *Picker) footer(width int) []styled.Line {
	if p.editor.Value() == "" {
		return []styled.Line{append(p.keys.Hints(width), styled.Quiet.Text(" type to narrow"))}
	}
	typed := slices.Concat(styled.Line{styled.Spaces(1)}, p.editor.line(width, false), styled.Line{styled.Spaces(1)})
	return []styled.Line{append(typed, p.keys.Hints(width-typed.Width())...)}
}

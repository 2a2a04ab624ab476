package tui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/styled"
)

type choice struct {
	value, label, note string
	marked             bool
}

// picker is a list to choose from. Typing narrows it.
type picker struct {
	title   string
	choices []choice
	several bool // tab marks more than one
	pick    func(m *model, values []string) tea.Cmd

	typed        string
	cursor, page int
}

func (p *picker) matching() (matches []*choice) {
	for i := range p.choices {
		// The choice of no value is not what someone who types is looking for.
		if c := &p.choices[i]; p.typed == "" || c.value != "" && strings.Contains(strings.ToLower(c.label), strings.ToLower(p.typed)) {
			matches = append(matches, c)
		}
	}
	return matches
}

func (p *picker) press(m *model, key tea.KeyMsg) tea.Cmd {
	matches, pressed := p.matching(), key.String()
	switch {
	case key.Type == tea.KeyEsc:
		m.prompt = nil
	case (key.Type == tea.KeyEnter || key.Type == tea.KeyCtrlJ) && len(matches) > 0:
		m.prompt = nil
		return p.pick(m, p.chosen(matches[p.cursor]))
	case key.Type == tea.KeyTab && p.several && len(matches) > 0:
		matches[p.cursor].marked = !matches[p.cursor].marked
		if p.cursor = min(p.cursor+1, len(matches)-1); p.typed != "" {
			p.typed, p.cursor = "", 0 // ready for the next name
		}
	case key.Type == tea.KeyCtrlU && p.typed != "":
		p.typed, p.cursor = "", 0
	case key.Type == tea.KeyBackspace && p.typed != "":
		letters := []rune(p.typed)
		p.typed, p.cursor = string(letters[:len(letters)-1]), 0
	// j and k move until something has been typed.
	case key.Type == tea.KeySpace, key.Type == tea.KeyRunes && (p.typed != "" || pressed != "j" && pressed != "k"):
		p.typed, p.cursor = strings.TrimLeft(p.typed+string(key.Runes), " "), 0
	default:
		p.cursor = max(min(p.cursor+distance(pressed, p.page), len(matches)-1), 0)
	}
	return nil
}

func (p *picker) chosen(current *choice) (values []string) {
	for _, c := range p.choices {
		if c.marked {
			values = append(values, c.value)
		}
	}
	if len(values) == 0 {
		return []string{current.value}
	}
	return values
}

func (p *picker) panel(area size) (string, []styled.Line) {
	p.page = max(area.height, 1)
	matches, labelWidth := p.matching(), 0
	for _, c := range matches {
		labelWidth = widen(labelWidth, c.label)
	}
	labelWidth = min(labelWidth, max(area.width-16, area.width/2))
	var lines []styled.Line
	for i := max(p.cursor-p.page+1, 0); i < len(matches) && len(lines) < p.page; i++ {
		c, mark := matches[i], "  "
		if c.marked {
			mark = "✓ "
		}
		line := slices.Concat(styled.Line{styled.Normal.Text("  "), styled.Success.Text(mark)}, cell(labelWidth+1, styled.Normal.Text(c.label)), styled.Line{styled.Quiet.Text(" " + c.note + " ")})
		if i == p.cursor {
			line = selected(line, line.Width(), true)
		}
		lines = append(lines, line)
	}
	if len(matches) == 0 {
		lines = indented(area.width, styled.Quiet.Text(" Nothing matches."))
	}
	return p.title, lines
}

func (p *picker) footer(int) []styled.Line {
	line := hints("↑ ↓", "move", "enter", "choose", "esc", "cancel")
	if p.several {
		line = append(line, hints("tab", "mark several")...)
	}
	if p.typed == "" {
		return []styled.Line{append(line, styled.Quiet.Text(" type to narrow"))}
	}
	return []styled.Line{append(styled.Line{styled.Accented.Text(" " + p.typed + "█ ")}, line...)}
}

package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/styled"
)

// help lists the keys and the filter language, from the tables that define them.
type help struct {
	groups          []commandGroup
	top, page, rest int
}

func (m *model) showHelp() tea.Cmd {
	m.prompt = &help{groups: m.commands}
	return nil
}

func (h *help) press(m *model, key tea.KeyMsg) tea.Cmd {
	if by := distance(key.String(), h.page); by != 0 {
		h.top = max(min(h.top+by, h.rest), 0)
	} else {
		m.prompt = nil
	}
	return nil
}

func (h *help) panel(area size) (string, []styled.Line) {
	const columnWidth = 42
	half := len(h.groups) / 2
	lines, right := keyLines(h.groups[:half]), keyLines(h.groups[half:])
	if area.width >= 2*columnWidth-6 {
		lines = padded(lines, max(len(lines), len(right)))
		for i, line := range right {
			lines[i] = append(lines[i].Fit(columnWidth), line...)
		}
	} else {
		lines = append(lines, right...)
	}
	lines = append(lines, filterLines(area.width)...)
	h.page, h.rest = max(area.height, 1), max(len(lines)-area.height, 0)
	return "Help", lines[min(h.top, h.rest):]
}

func keyLines(groups []commandGroup) (lines []styled.Line) {
	for _, group := range groups {
		lines = append(lines, styled.Line{styled.Heading.Text(" " + group.title)})
		for _, c := range group.commands {
			lines = append(lines, append(cell(12, styled.Strong.Text("  "+c.Help().Key)), styled.Normal.Text(c.Help().Desc)))
		}
		lines = append(lines, nil)
	}
	return lines
}

func filterLines(width int) []styled.Line {
	lines := []styled.Line{{styled.Heading.Text(" Filter")}}
	example := func(example, meaning string) {
		lines = append(lines, styled.Hang(cell(27, styled.Strong.Text("  "+example)), []styled.Line{{styled.Normal.Text(meaning)}}, width-1)...)
	}
	for _, k := range filter.Keys() {
		example(k.Example, k.Meaning)
	}
	example(".eventable.golden=true", "a value in the JSON")
	example("logo", "words in the summary, title or comment")
	return slices.Concat(lines, indented(width, styled.Quiet.Text(` Terms are ANDed. A comma is OR, - negates, * is a wildcard, and "quotes" match the whole value.`)))
}

func (h *help) footer(int) []styled.Line {
	return []styled.Line{hints("j k", "scroll", "esc", "close")}
}

package prompt

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// Help lists the keys and the filter language, from the tables that define them.
type Help struct {
	Sections []keymap.Section

	keys               keymap.Map
	top, page, lastTop int
}

func (h *Help) open() {
	h.keys = append(keymap.Motions(h.scroll, func() int { return h.page }), cancelKey(nil).Hint(1, "close"))
	h.keys[0] = h.keys[0].HintLabel("j/k").Hint(0, "scroll")
}

func (h *Help) scroll(by int) { h.top = max(min(h.top+by, h.lastTop), 0) }

// update closes the help on any key that does not scroll it.
func (h *Help) update(msg tea.Msg) tea.Msg {
	if mouse, ok := msg.(tea.MouseMsg); ok {
		h.scroll(keymap.Wheel(mouse) * keymap.WheelRows)
	}
	switch key, isKey := msg.(tea.KeyMsg); {
	case !isKey:
		return nil
	case h.keys.Has(key):
		return h.keys.Press(key)
	}
	return closed{}
}

func (h *Help) footer(width int) []styled.Line { return []styled.Line{h.keys.Hints(width)} }

func (h *Help) panel(area draw.Size) []styled.Line {
	lines := append(h.keyColumns(area.Width), filterLines(area.Width)...)
	h.page, h.lastTop = max(area.Height, 1), max(len(lines)-area.Height, 0)
	var more styled.Line
	if h.top < h.lastTop {
		more = styled.Line{styled.Accented.Text("↓ more, and the filter language")}
	}
	return titled("Help", more, lines[min(h.top, h.lastTop):], area)
}

// keyColumns sets the sections in as many columns as fit, and keeps the tallest as short as it can.
func (h *Help) keyColumns(width int) (lines []styled.Line) {
	const leastWidth, mostWidth = 40, 50
	var sections [][]styled.Line
	for _, section := range h.Sections {
		sections = append(sections, keyLines(section))
	}
	count := max(width/leastWidth, 1)
	columns := sections
	for height := 1; len(columns) > count; height++ {
		columns = stack(sections, height)
	}
	columnWidth := min(width/max(len(columns), 1), mostWidth)
	for i, column := range columns {
		lines = draw.Padded(lines, max(len(lines), len(column)))
		for row, line := range column {
			lines[row] = append(lines[row].Fit(i*columnWidth), line...)
		}
	}
	return lines
}

// stack puts sections under each other, and starts a new column where one would grow past height.
func stack(sections [][]styled.Line, height int) (columns [][]styled.Line) {
	for _, section := range sections {
		if last := len(columns) - 1; last >= 0 && len(columns[last])+len(section) <= height {
			columns[last] = slices.Concat(columns[last], section)
		} else {
			columns = append(columns, section)
		}
	}
	return columns
}

func keyLines(section keymap.Section) []styled.Line {
	keys, nameWidth := section.Listed(), 0
	for _, key := range keys {
		nameWidth = draw.Widen(nameWidth, key.Name())
	}
	lines := []styled.Line{{styled.Heading.Text(" " + section.Title)}}
	for _, key := range keys {
		name := draw.Cell(nameWidth+4, styled.Strong.Text("  "+key.Name()))
		lines = append(lines, append(name, styled.Plain(key.Help())))
	}
	return append(lines, nil)
}

func filterLines(width int) []styled.Line {
	lines := []styled.Line{{styled.Heading.Text(" Filter")}}
	add := func(example, meaning string) {
		cell := draw.Cell(27, styled.Strong.Text("  "+example))
		lines = append(lines, styled.Hang(cell, []styled.Line{{styled.Plain(meaning)}}, width-1)...)
	}
	for _, k := range filter.Keys() {
		add(k.Example, k.Meaning)
	}
	add(".eventable.golden=true", "a value in the JSON")
	add("logo", "words in the summary, title or comment")
	const rules = ` Every term must match. A comma means "or", - negates, ` +
		`* is a wildcard, and "quotes" match the whole value.`
	return append(lines, draw.Indented(width, styled.Quiet.Text(rules))...)
}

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
	h.keys[0] = h.keys[0].Label("j/k").Hint(0, "scroll")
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
	lines := append(h.keyColumns(area), filterLines(area.Width)...)
	h.page, h.lastTop = max(area.Height, 1), max(len(lines)-area.Height, 0)
	var more styled.Line
	if h.top < h.lastTop {
		more = styled.Line{styled.Accented.Text("↓ more, and the filter language")}
	}
	return titled("Help", more, lines[min(h.top, h.lastTop):], area)
}

// keyColumns sets the sections in columns, and starts again below when the width is used up. Two columns fit 80×24.
func (h *Help) keyColumns(area draw.Size) (lines []styled.Line) {
	const columnWidth, columnHeight = 40, 20
	var columns [][]styled.Line
	for _, section := range h.Sections {
		added, last := keyLines(section), len(columns)-1
		if last >= 0 && len(columns[last])+len(added) <= columnHeight {
			columns[last] = append(columns[last], added...)
		} else {
			columns = append(columns, added)
		}
	}
	for band := range slices.Chunk(columns, max(area.Width/columnWidth, 1)) {
		var rows []styled.Line
		for i, beside := range band {
			rows = draw.Padded(rows, max(len(rows), len(beside)))
			for row, line := range beside {
				rows[row] = append(rows[row].Fit(i*columnWidth), line...)
			}
		}
		lines = append(lines, rows...)
	}
	return lines
}

func keyLines(section keymap.Section) []styled.Line {
	lines := []styled.Line{{styled.Heading.Text(" " + section.Title)}}
	for _, entry := range section.Entries() {
		lines = append(lines, append(draw.Cell(13, styled.Strong.Text("  "+entry.Help().Key)), styled.Plain(entry.Help().Desc)))
	}
	return append(lines, nil)
}

func filterLines(width int) []styled.Line {
	lines := []styled.Line{{styled.Heading.Text(" Filter")}}
	add := func(example, meaning string) {
		lines = append(lines, styled.Hang(draw.Cell(27, styled.Strong.Text("  "+example)), []styled.Line{{styled.Plain(meaning)}}, width-1)...)
	}
	for _, k := range filter.Keys() {
		add(k.Example, k.Meaning)
	}
	add(".eventable.golden=true", "a value in the JSON")
	add("logo", "words in the summary, title or comment")
	return append(lines, draw.Indented(width, styled.Quiet.Text(` Every term must match. A comma means "or", - negates, * is a wildcard, and "quotes" match the whole value.`))...)
}

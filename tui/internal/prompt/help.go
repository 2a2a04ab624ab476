package prompt

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/styled"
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
	scroll := func(by int) { h.top = max(min(h.top+by, h.lastTop), 0) }
	h.keys = append(keymap.Motions(scroll, func() int { return h.page }), cancelKey(nil).Hint(1, "close"))
	h.keys[0] = h.keys[0].Label("j/k").Hint(0, "scroll")
}

// update closes the help on any key that does not scroll it.
func (h *Help) update(msg tea.Msg) tea.Msg {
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
		more = styled.Line{styled.Accented.Text("↓ more")}
	}
	return titled("Help", more, lines[min(h.top, h.lastTop):], area)
}

// keyColumns sets the sections in columns, two to each, and starts again below when the width is used up.
func (h *Help) keyColumns(area draw.Size) (lines []styled.Line) {
	const columnWidth = 40
	columns := slices.Collect(slices.Chunk(h.Sections, 2))
	for band := range slices.Chunk(columns, max(area.Width/columnWidth, 1)) {
		var rows []styled.Line
		for i, column := range band {
			beside := keyLines(column)
			rows = draw.Padded(rows, max(len(rows), len(beside)))
			for row, line := range beside {
				rows[row] = append(rows[row].Fit(i*columnWidth), line...)
			}
		}
		lines = append(lines, rows...)
	}
	return lines
}

func keyLines(sections []keymap.Section) (lines []styled.Line) {
	for _, section := range sections {
		lines = append(lines, styled.Line{styled.Heading.Text(" " + section.Title)})
		for _, entry := range section.Entries() {
			lines = append(lines, append(draw.Cell(12, styled.Strong.Text("  "+entry.Help().Key)), styled.Plain(entry.Help().Desc)))
		}
		lines = append(lines, nil)
	}
	return lines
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

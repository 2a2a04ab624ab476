package richtext

import (
	"cmp"
	"slices"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const (
	columnGap = " │ "
	// A column is not squeezed below this, unless its content is narrower.
	minColumnWidth = 12
	// maxUnwrappedGrid is the widest grid in output that has no width.
	maxUnwrappedGrid = 200
	// Longer headers are not repeated beside every value of a stacked table.
	maxLabelWidth = 60
)

// table is a grid when that fits without breaking a word, and otherwise stacked.
type table struct {
	rows      [][]stack
	hasHeader bool
	// nested tables are always stacked: measuring each level twice is exponential.
	nested bool
}

func (t table) layout(r room) []styled.Line {
	if !t.nested {
		if widths, fits := t.columnWidths(r); fits {
			return t.grid(r, widths)
		}
	}
	return t.stacked(r)
}

// columnWidths starts each column at its least width, then shares out the rest.
func (t table) columnWidths(r room) (widths []int, fits bool) {
	widths, wanted := t.measure(r)
	if r.width == 0 {
		widths = wanted
	}
	spare := cmp.Or(r.width, maxUnwrappedGrid) - (len(widths)-1)*styled.Width(columnGap)
	for _, width := range widths {
		spare -= width
	}
	for grew := true; grew; {
		grew = false
		for i := range widths {
			if spare > 0 && widths[i] < wanted[i] {
				widths[i], spare, grew = widths[i]+1, spare-1, true
			}
		}
	}
	return widths, spare >= 0
}

// measure returns the width each column needs, and the width it has unwrapped.
func (t table) measure(r room) (least, wanted []int) {
	for _, row := range t.rows {
		for i, cell := range row {
			if i == len(least) {
				least, wanted = append(least, 1), append(wanted, 1)
			}
			for _, line := range cell.layout(room{indents: r.indents}) {
				least[i] = max(least[i], min(line.Width(), minColumnWidth), line.WidestWord())
				wanted[i] = max(wanted[i], line.Width())
			}
		}
	}
	return least, wanted
}

func (t table) grid(r room, widths []int) []styled.Line {
	rows := make([][]styled.Line, len(t.rows))
	tall := false
	for i, row := range t.rows {
		rows[i] = gridRow(row, r, widths)
		tall = tall || len(rows[i]) > 1
	}
	var lines []styled.Line
	for i, row := range rows {
		if i > 0 && (tall || i == 1 && t.hasHeader) {
			lines = append(lines, gridRule(widths))
		}
		lines = append(lines, row...)
	}
	return lines
}

func gridRow(row []stack, r room, widths []int) []styled.Line {
	cells := make([][]styled.Line, len(widths))
	height := 1
	for i, cell := range row {
		// A narrow column would refuse to indent even a list that fits.
		cells[i] = cell.layout(room{indents: r.indents})
		if slices.ContainsFunc(cells[i], func(l styled.Line) bool { return l.Width() > widths[i] }) {
			cells[i] = cell.layout(room{widths[i], r.indents})
		}
		height = max(height, len(cells[i]))
	}
	lines := make([]styled.Line, height)
	for y := range lines {
		for x, cell := range cells {
			if x > 0 {
				lines[y] = append(lines[y], styled.Quiet.Text(columnGap))
			}
			var text styled.Line
			if y < len(cell) {
				text = cell[y]
			}
			lines[y] = append(lines[y], text.Fit(widths[x])...)
		}
		lines[y] = lines[y].TrimRight()
	}
	return lines
}

func gridRule(widths []int) styled.Line {
	var line styled.Line
	for i, width := range widths {
		if i > 0 {
			line = append(line, styled.Quiet.Text("─┼─"))
		}
		line = append(line, solid.draw(width))
	}
	return line
}

// stacked shows each row as a record, with the headers as labels when it can.
func (t table) stacked(r room) []styled.Line {
	rows, labels := t.rows, t.labels()
	if labels != nil {
		rows = rows[1:]
	}
	var records stack
	for i, row := range rows {
		if i > 0 {
			records = append(records, dashed)
		}
		// The first record shows every label, so that no header is lost.
		if missing := len(labels) - len(row); i == 0 && missing > 0 {
			row = slices.Concat(row, make([]stack, missing))
		}
		for x, cell := range row {
			if x < len(labels) && (i == 0 || len(cell) > 0) {
				records = append(records, labelled(labels[x], cell, r))
			} else {
				records = append(records, cell)
			}
		}
	}
	return records.layout(r)
}

// labels returns the headers padded to one width, or nil unless each is a short line.
func (t table) labels() []styled.Line {
	if !t.hasHeader || t.nested || len(t.rows) < 2 {
		return nil
	}
	labels := make([]styled.Line, len(t.rows[0]))
	widest := 0
	for i, cell := range t.rows[0] {
		lines := cell.layout(room{})
		if len(lines) > 1 {
			return nil
		}
		labels[i] = slices.Concat(lines...)
		widest = max(widest, labels[i].Width())
	}
	if widest > maxLabelWidth {
		return nil
	}
	for i, label := range labels {
		labels[i] = label.Fit(widest + len("  "))
	}
	return labels
}

func labelled(label styled.Line, cell stack, r room) block {
	if r.width > 0 && label.Width() > r.width/2 {
		return stack{prose(label.TrimRight()), hanging("  ", cell)}
	}
	return indented{first: label, rest: styled.Line{styled.Spaces(label.Width())}, body: cell}
}

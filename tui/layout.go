package tui

import (
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/styled"
)

type size struct{ width, height int }

// areas is the screen, shared out. A pane that is not shown has no size.
type areas struct {
	header, footer []styled.Line
	body           int // the lines between them, rules included
	list, detail   size
	sideBySide     bool
}

func (m *model) layout() (a areas) {
	a.header, a.footer = m.header(), m.footer()
	a.footer = a.footer[max(len(a.footer)-max(m.height/3, 1), 0):]
	a.header = a.header[:min(len(a.header), max(m.height*2/5, 1))]
	a.body = max(m.height-len(a.header)-len(a.footer), 0)
	inner := max(a.body-2, 0) // between a rule above and one below
	const margins = 2
	switch {
	case m.zoomed, m.detail.focused && inner < 8 && m.width < 100:
		a.detail = size{m.width - margins, inner}
	case len(m.list.all) == 0, inner < 8 && m.width < 100:
		a.list = size{m.width, inner}
	case m.width >= 140, m.width >= 100 && inner < 16:
		a.sideBySide = true
		a.list = size{min(m.width/2, 110), inner}
		a.detail = size{m.width - a.list.width - 2 - margins, inner}
	default:
		listHeight := (inner - 1) * 2 / 5
		if m.detail.focused {
			listHeight = min(listHeight, 3)
		}
		a.list, a.detail = size{m.width, listHeight}, size{m.width - margins, inner - 1 - listHeight}
	}
	return a
}

// frame is the whole screen.
func (m *model) frame() []styled.Line {
	if m.width <= 0 || m.height <= 0 {
		return nil
	}
	a := m.layout()
	lines := slices.Concat(a.header, padded(m.body(a), a.body), a.footer)
	lines = lines[:min(len(lines), m.height)]
	for i, line := range lines {
		lines[i] = line.Truncate(m.width)
	}
	return lines
}

func (m *model) body(a areas) []styled.Line {
	bottom := []styled.Line{rule(m.width, nil, nil)}
	if p, covers := m.prompt.(panel); covers {
		title, lines := p.panel(size{m.width, max(a.body-2, 0)})
		return slices.Concat([]styled.Line{rule(m.width, styled.Line{styled.Heading.Text(title)}, nil)}, padded(lines, a.body-2), bottom)
	}
	var list, pane []styled.Line
	if a.list.width > 0 {
		list = append([]styled.Line{m.listRule(a.list.width)}, padded(m.listLines(a.list), a.list.height)...)
	}
	if a.detail.width > 0 {
		pane = []styled.Line{m.tabRule(a.detail.width + 2)}
		for _, line := range padded(m.detail.view(), a.detail.height) {
			pane = append(pane, append(styled.Line{styled.Normal.Text(" ")}, line...))
		}
	}
	if !a.sideBySide {
		return slices.Concat(list, pane, bottom)
	}
	for i := range list {
		border := styled.Quiet.Text(" │")
		if i == 0 {
			border = styled.Quiet.Text("─┬")
		}
		list[i] = slices.Concat(list[i].Fit(a.list.width), styled.Line{border}, pane[i])
	}
	return append(list, styled.Line{styled.Quiet.Text(strings.Repeat("─", a.list.width+1) + "┴" + strings.Repeat("─", a.detail.width+2))})
}

func padded(lines []styled.Line, height int) []styled.Line {
	height = max(height, 0)
	return append(lines[:min(len(lines), height)], make([]styled.Line, max(height-len(lines), 0))...)
}

// rule draws a line with words set into its two ends. The right end gives way last.
func rule(width int, left, right styled.Line) styled.Line {
	set := func(words styled.Line, room int) styled.Line {
		if len(words) == 0 || room < 4 {
			return nil
		}
		return slices.Concat(styled.Line{styled.Normal.Text(" ")}, words.Truncate(room-2), styled.Line{styled.Normal.Text(" ")})
	}
	right = set(right, width/2)
	left = set(left, width-right.Width()-3)
	fill := styled.Quiet.Text(strings.Repeat("─", max(width-left.Width()-right.Width()-2, 0)))
	return slices.Concat(styled.Line{styled.Quiet.Text("─")}, left, styled.Line{fill}, right, styled.Line{styled.Quiet.Text("─")})
}

// spread puts right at the end of the line, and cuts left to make room.
func spread(width int, left, right styled.Line) styled.Line {
	return append(left.Fit(max(width-right.Width(), 0)), right...)
}

// indented wraps a line inside a margin.
func indented(width int, line ...styled.Span) []styled.Line {
	return styled.Hang(styled.Line{styled.Normal.Text(" ")}, []styled.Line{line}, width-1)
}

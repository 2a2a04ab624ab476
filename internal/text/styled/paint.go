package styled

import "strings"

const (
	resetStyle = "\x1b[0m"
	linkStart  = "\x1b]8;;"
	linkEnd    = "\x1b\\"
)

// Paint returns the lines as terminal output, joined by line feeds and without
// a final one. Each line ends its own style and hyperlink.
func (t Theme) Paint(lines ...Line) string {
	var out strings.Builder
	out.Grow(t.estimateSize(lines))
	for i, line := range lines {
		if i > 0 {
			out.WriteByte('\n')
		}
		var pen Span
		for _, span := range line {
			if span.text != "" {
				t.changePen(&out, pen, span)
				out.WriteString(span.text)
				pen = span
			}
		}
		t.changePen(&out, pen, Span{})
	}
	return out.String()
}

func (t Theme) estimateSize(lines []Line) int {
	const typicalStyleBytes = 24
	size := len(lines)
	for _, line := range lines {
		for i := range line {
			size += len(line[i].text)
		}
		if t.palette != nil {
			size += len(line) * typicalStyleBytes
		}
	}
	return size
}

// changePen writes the sequences that lead from one span's look to the next's.
func (t Theme) changePen(out *strings.Builder, from, to Span) {
	if t.palette != nil && from.style != to.style {
		if from.style != (Style{}) {
			out.WriteString(resetStyle)
		}
		t.palette.writeStyle(out, to.style)
	}
	if t.hyperlinks && from.link != to.link {
		out.WriteString(linkStart)
		out.WriteString(to.link)
		out.WriteString(linkEnd)
	}
}

func (p *palette) writeStyle(out *strings.Builder, style Style) {
	if style.Selected && p.selection == "" {
		// Reversed colours would turn the row into a patchwork of backgrounds.
		style.Color, style.Reverse = Default, !style.Reverse
	}
	started := false
	add := func(wanted bool, parameter string) {
		if !wanted || parameter == "" {
			return
		}
		if started {
			out.WriteByte(';')
		} else {
			out.WriteString("\x1b[")
		}
		out.WriteString(parameter)
		started = true
	}
	add(style.Bold, "1")
	add(style.Italic, "3")
	add(style.Underline, "4")
	add(style.Reverse, "7")
	add(style.Strike, "9")
	add(style.Selected, p.selection)
	if style.Color < colorCount {
		add(true, p.colors[style.Color])
	}
	if started {
		out.WriteByte('m')
	}
}

package styled

import (
	"slices"
	"strings"
)

const ellipsis = "…"

// Line is one row of styled text. Its methods never change the receiver.
type Line []Span

// Width returns the number of terminal cells the line takes up.
func (l Line) Width() int {
	width := 0
	for i := range l {
		width += l[i].width
	}
	return width
}

// String returns the visible text, without styling.
func (l Line) String() string {
	if len(l) == 1 {
		return l[0].text
	}
	var out strings.Builder
	for _, span := range l {
		out.WriteString(span.text)
	}
	return out.String()
}

// Truncate returns the line cut to at most width cells, ending in … when cut.
func (l Line) Truncate(width int) Line {
	if width <= 0 {
		return nil
	}
	if l.Width() <= width {
		return slices.Clip(l)
	}
	room, last := width-Width(ellipsis), 0
	if room < 0 {
		return nil
	}
	for ; l[last].width <= room; last++ {
		room -= l[last].width
	}
	return slices.Concat(l[:last], Line{l[last].prefixWithin(room), l[last].withText(ellipsis)})
}

// Fit returns the line truncated, or padded with spaces, to exactly width cells.
func (l Line) Fit(width int) Line {
	fitted := l.Truncate(width)
	if missing := width - fitted.Width(); missing > 0 {
		return append(fitted, Spaces(missing))
	}
	return fitted
}

// Restyle returns the line with change applied to the style of every span.
func (l Line) Restyle(change func(Style) Style) Line {
	restyled := slices.Clone(l)
	for i := range restyled {
		restyled[i].style = change(restyled[i].style)
	}
	return restyled
}

// Selected gives the line the background of a selection, across this width.
func (l Line) Selected(width int) Line {
	return l.Fit(width).Restyle(func(s Style) Style { s.Selected = true; return s })
}

// Spaces returns this many plain spaces.
func Spaces(count int) Span {
	return Span{text: strings.Repeat(" ", count), width: count}
}

package richtext

import (
	"cmp"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// headingStyle tells the first three levels apart without needing colour.
func headingStyle(level int) styled.Style {
	style := styled.Style{Bold: level > 0, Underline: level == 1, Italic: level == 3}
	if level >= 1 && level <= 3 {
		style.Color = styled.Violet
	}
	return style
}

func styleRuns(runs []run) styled.Line {
	line := make(styled.Line, len(runs))
	for i, r := range runs {
		style, heading := r.style, headingStyle(r.heading)
		if r.code {
			style.Color = cmp.Or(style.Color, styled.Tan)
		}
		style.Color = cmp.Or(style.Color, heading.Color)
		style.Bold = style.Bold || heading.Bold
		style.Italic = style.Italic || heading.Italic
		style.Underline = style.Underline || heading.Underline
		line[i] = style.Link(string(r.text), r.link)
	}
	return line
}

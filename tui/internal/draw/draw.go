// Package draw arranges styled lines in the shapes that the components share.
package draw

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Size is an area of the screen, in cells.
type Size struct{ Width, Height int }

// Padded cuts lines, or adds empty ones, to make exactly this many.
func Padded(lines []styled.Line, height int) []styled.Line {
	height = max(height, 0)
	return append(lines[:min(len(lines), height)], make([]styled.Line, max(height-len(lines), 0))...)
}

// Rule draws a line with words set into its two ends. The left end is cut first.
func Rule(width int, left, right styled.Line) styled.Line {
	spaced := func(words styled.Line, room int) styled.Line {
		if len(words) == 0 || room < 4 {
			return nil
		}
		return slices.Concat(styled.Line{styled.Spaces(1)}, words.Truncate(room-2), styled.Line{styled.Spaces(1)})
	}
	right = spaced(right, width/2)
	left = spaced(left, width-right.Width()-3)
	fill := styled.Quiet.Text(strings.Repeat("─", max(width-left.Width()-right.Width()-2, 0)))
	end := styled.Line{styled.Quiet.Text("─")}
	return slices.Concat(end, left, styled.Line{fill}, right, end)
}

// Spread puts right at the end of the line, and cuts left to make room.
func Spread(width int, left, right styled.Line) styled.Line {
	return append(left.Fit(max(width-right.Width(), 0)), right...)
}

// Indented wraps a line inside a margin.
func Indented(width int, line ...styled.Span) []styled.Line {
	return styled.Hang(styled.Line{styled.Spaces(1)}, []styled.Line{line}, width-1)
}

// Cell fits spans to a column, with a space after.
func Cell(width int, spans ...styled.Span) styled.Line {
	return styled.Line(spans).Truncate(width - 1).Fit(width)
}

// Cursor is the sign before a selected line. A background is not enough, as there may be no colour.
var Cursor = styled.Heading.Text("▸")

// Phrases is a line of items with dots between.
type Phrases struct{ styled.Line }

// Add appends an item.
func (p *Phrases) Add(spans ...styled.Span) {
	if len(p.Line) > 0 {
		p.Line = append(p.Line, styled.Quiet.Text(" · "))
	}
	p.Line = append(p.Line, spans...)
}

// Number writes a count with commas.
func Number(n int) string { return humanize.Comma(int64(n)) }

// Widen returns the width of a column that must also hold text.
func Widen(width int, text string) int {
	if len(text) <= width {
		return width
	}
	return max(width, styled.Line{styled.Plain(text)}.Width())
}

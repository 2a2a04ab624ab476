package styled

import (
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/fizztap/fizztap/internal/text/casefold"
)

// FirstGrapheme returns the size in bytes and the width in cells of the first
// character of s, measured as Bubble Tea measures it when it cuts lines.
func FirstGrapheme(s string) (size, width int) {
	// An ASCII character stands alone unless a combining mark follows it.
	if s[0] < utf8.RuneSelf && (len(s) == 1 || s[1] < utf8.RuneSelf) {
		return 1, 1
	}
	grapheme, width := ansi.FirstGraphemeCluster(s, ansi.GraphemeWidth)
	return len(grapheme), width
}

// Width returns the cells that escaped text takes up.
func Width(s string) int {
	if casefold.IsASCII(s) {
		return len(s)
	}
	total := 0
	for s != "" {
		size, width := FirstGrapheme(s)
		s, total = s[size:], total+width
	}
	return total
}

// prefixWithin returns the longest start of the span that fits in room cells.
func (s Span) prefixWithin(room int) Span {
	end, used := 0, 0
	for end < len(s.text) {
		size, width := FirstGrapheme(s.text[end:])
		if used+width > room {
			break
		}
		end, used = end+size, used+width
	}
	s.text, s.width = s.text[:end], used
	return s
}

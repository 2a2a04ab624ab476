package styled

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// Highlight gives style to every occurrence of needle in the visible text,
// whatever its letter case, and reports whether there was one.
func (l Line) Highlight(needle string, style Style) (Line, bool) {
	matches := findFolded(l.String(), Escape(needle))
	if len(matches) == 0 {
		return slices.Clip(l), false
	}
	return l.overlay(matches, func(span Span, _ byteRange) Span {
		span.style = style
		return span
	}), true
}

// byteRange is a part of a line's visible text.
type byteRange struct{ start, end int }

// overlay applies change to the text in each of the ordered ranges. A range
// grows to whole characters, so the line keeps its width.
func (l Line) overlay(ranges []byteRange, change func(Span, byteRange) Span) Line {
	out := make(Line, 0, len(l)+2*len(ranges))
	base := 0
	for _, span := range l {
		for text := span.text; text != ""; {
			for len(ranges) > 0 && ranges[0].end <= base {
				ranges = ranges[1:]
			}
			size, inside := len(text), false
			if len(ranges) > 0 {
				size, inside = leadingRun(text, ranges[0].start-base, ranges[0].end-base)
			}
			piece := span.withText(text[:size])
			if inside {
				piece = change(piece, ranges[0])
			}
			out = append(out, piece)
			text, base = text[size:], base+size
		}
	}
	return out
}

// leadingRun measures the first characters of text that all touch the bytes
// from start to end, or that all come before them.
func leadingRun(text string, start, end int) (size int, inside bool) {
	first, _ := FirstGrapheme(text)
	inside = first > start
	for size = first; size < len(text) && size < end; {
		next, _ := FirstGrapheme(text[size:])
		if !inside && size+next > start {
			break
		}
		size += next
	}
	return size, inside
}

func findFolded(text, needle string) []byteRange {
	var matches []byteRange
	for i := 0; needle != "" && i < len(text); {
		size := foldedPrefix(text[i:], needle)
		if size > 0 {
			matches = append(matches, byteRange{i, i + size})
		} else {
			_, size = utf8.DecodeRuneInString(text[i:])
		}
		i += size
	}
	return matches
}

// foldedPrefix returns how many bytes at the start of text match needle, or 0.
// The two cases of a letter can differ in size.
func foldedPrefix(text, needle string) int {
	matched := 0
	for _, want := range needle {
		got, size := utf8.DecodeRuneInString(text[matched:])
		if size == 0 || got != want && foldCase(got) != foldCase(want) {
			return 0
		}
		matched += size
	}
	return matched
}

// foldCase goes by way of upper case to unite letters such as σ and ς.
func foldCase(r rune) rune {
	return unicode.ToLower(unicode.ToUpper(r))
}

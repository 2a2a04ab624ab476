package styled

import (
	"slices"
	"strings"
)

// WidestGrapheme is the least room in which any text can be wrapped.
const WidestGrapheme = 2

// Wrap breaks the line into rows of at most width cells: between words where
// it can, else between characters. Only the spaces at a break are dropped, so
// a wide character overflows a width of 1. A width of 0 or less never wraps.
func (l Line) Wrap(width int) []Line {
	if width <= 0 || l.Width() <= width {
		return []Line{slices.Clip(l)}
	}
	var rows []Line
	for start := l.settle(position{}); start.span < len(l); {
		end := l.rowEnd(start, width, width)
		if row := l.between(start, end).TrimRight(); len(row) > 0 {
			rows = append(rows, row)
		}
		start = l.skipSpaces(end)
	}
	if len(rows) == 0 {
		return []Line{nil}
	}
	return rows
}

// Hang wraps body beside prefix and indents the following rows to match. When
// prefix leaves no room, body goes below it.
func Hang(prefix Line, body []Line, width int) []Line {
	indent := prefix.Width()
	if len(body) == 0 || width > 0 && width-indent < WidestGrapheme {
		return append(prefix.Wrap(width), WrapAll(body, width)...)
	}
	rows := WrapAll(body, max(width, 0)-indent)
	margin := Line{Spaces(indent)}
	for i, row := range rows {
		if i == 0 {
			rows[i] = slices.Concat(prefix, row)
		} else if row.Width() > 0 {
			rows[i] = slices.Concat(margin, row)
		}
	}
	return rows
}

// WrapAll wraps each of the lines.
func WrapAll(lines []Line, width int) []Line {
	rows := make([]Line, 0, len(lines))
	for _, line := range lines {
		rows = append(rows, line.Wrap(width)...)
	}
	return rows
}

// position is a place between two characters of a line.
type position struct{ span, offset int }

// settle moves a position at the end of a span to the next character.
func (l Line) settle(at position) position {
	for at.span < len(l) && at.offset == len(l[at.span].text) {
		at = position{span: at.span + 1}
	}
	return at
}

// step returns the character at a settled position and the position after it.
func (l Line) step(at position) (grapheme string, width int, next position) {
	rest := l[at.span].text[at.offset:]
	size, width := FirstGrapheme(rest)
	return rest[:size], width, l.settle(position{at.span, at.offset + size})
}

// rowEnd returns where the row that begins at start ends. It takes at least
// one character, and leaves at most slack cells empty to keep a word whole.
func (l Line) rowEnd(start position, width, slack int) position {
	at, used := start, 0
	wordStart, usedBeforeWord := start, 0
	previous, previousWidth, indented := "", 0, true
	for at.span < len(l) {
		grapheme, cells, next := l.step(at)
		if !indented && canBreak(previous, grapheme, max(previousWidth, cells)) {
			wordStart, usedBeforeWord = at, used
		}
		if used+cells > width && used > 0 {
			if grapheme != " " && wordStart != start && width-usedBeforeWord <= slack {
				return wordStart
			}
			return at
		}
		indented = indented && grapheme == " "
		previous, previousWidth = grapheme, cells
		at, used = next, used+cells
	}
	return at
}

// canBreak allows a break after a space, and next to a wide character because
// CJK text has no spaces. Punctuation stays with the text it belongs to.
func canBreak(before, after string, widest int) bool {
	const opening, closing = "（「『【〈《([", "、。，．！？：；）」』】〉》ー,.!?:;)]"
	if before == " " {
		return true
	}
	return widest > 1 && !strings.Contains(opening, before) && !strings.Contains(closing, after)
}

func (l Line) skipSpaces(at position) position {
	for at.span < len(l) {
		grapheme, _, next := l.step(at)
		if grapheme != " " {
			break
		}
		at = next
	}
	return at
}

// between returns a copy of the text from one settled position to another.
func (l Line) between(from, to position) Line {
	part := make(Line, 0, to.span-from.span+1)
	for ; from.span < to.span; from = (position{span: from.span + 1}) {
		span := l[from.span]
		if from.offset > 0 {
			span = span.withText(span.text[from.offset:])
		}
		part = append(part, span)
	}
	if to.offset > from.offset {
		part = append(part, l[to.span].withText(l[to.span].text[from.offset:to.offset]))
	}
	return part
}

// TrimRight drops the spaces at the end of the line.
func (l Line) TrimRight() Line {
	for i, span := range slices.Backward(l) {
		switch text := strings.TrimRight(span.text, " "); text {
		case "":
		case span.text:
			return slices.Clip(l[:i+1])
		default:
			return slices.Concat(l[:i], Line{span.withText(text)})
		}
	}
	return nil
}

// WidestWord returns the least width at which Wrap breaks no word.
func (l Line) WidestWord() int {
	widest, word := 0, 0
	previous, previousWidth := " ", 1
	for at := l.settle(position{}); at.span < len(l); {
		grapheme, cells, next := l.step(at)
		if canBreak(previous, grapheme, max(previousWidth, cells)) {
			word = 0
		}
		word += cells
		if grapheme != " " {
			widest = max(widest, word)
		}
		previous, previousWidth, at = grapheme, cells, next
	}
	return widest
}

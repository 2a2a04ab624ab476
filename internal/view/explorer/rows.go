package explorer

import (
	"slices"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const (
	// partSize is how many bytes of a line's key and value are wrapped together.
	partSize       = 8 << 10
	indentStep     = 2
	maxCachedParts = 512
)

var (
	keyStyle     = styled.Style{Color: styled.Blue}
	stringStyle  = styled.Style{Color: styled.Lime}
	numberStyle  = styled.Style{Color: styled.Tan}
	literalStyle = styled.Style{Color: styled.Purple}
)

func valueStyle(firstByte byte) styled.Style {
	switch firstByte {
	case '"':
		return stringStyle
	case 't', 'f', 'n':
		return literalStyle
	case '{', '[', '}', ']':
		return styled.Quiet
	}
	return numberStyle
}

// shownText returns the key and the value that a line's parts are cut from.
func (e *Explorer) shownText(line int) (key, value extent) {
	key, value = e.doc.keyAndValue(line)
	if e.decoded[line] {
		value.end = value.start + 1 // the opening quote; the rest has rows of its own
	}
	return key, value
}

func (e *Explorer) parts(line int) int {
	return e.layout(line).parts
}

// rows returns the rows of the part that a position is in. There is at least one.
func (e *Explorer) rows(at position) []styled.Line {
	layout := e.layout(at.line)
	if _, known := layout.rows[at.part]; !known {
		if len(layout.rows) > maxCachedParts {
			clear(layout.rows)
		}
		layout.rows[at.part] = e.buildRows(at, layout)
	}
	return layout.rows[at.part]
}

// layout is what is known of a line that was lately in view.
type layout struct {
	key, value extent
	parts      int
	rows       map[int][]styled.Line // by part
}

func (e *Explorer) layout(line int) layout {
	l, known := e.layouts[line]
	if !known {
		if len(e.layouts) > maxCachedParts {
			clear(e.layouts)
		}
		l.key, l.value = e.shownText(line)
		l.parts = (l.key.size() + l.value.size() + partSize - 1) / partSize
		l.rows = map[int][]styled.Line{}
		e.layouts[line] = l
	}
	return l
}

// partAt returns the part that shows the text at an offset, or the nearest one.
func (l layout) partAt(offset int) int {
	shown := min(offset-l.key.start, l.key.size()) + max(offset-l.value.start, 0)
	return min(shown/partSize, l.parts-1)
}

func (e *Explorer) buildRows(at position, l layout) []styled.Line {
	width := max(e.width-gutterWidth, styled.WidestGrapheme)
	indent := min(e.doc.depth(at.line)*indentStep, width/2)
	hang := min(indent+indentStep, width/2)
	text := styled.Line{styled.Spaces(indent)}
	if at.part > 0 {
		text[0] = styled.Spaces(hang)
	}
	from := at.part * partSize
	text = e.appendText(text, e.doc.window(l.key, from), keyStyle)
	if l.key.size() > 0 && l.key.size()/partSize == at.part {
		text = append(text, styled.Quiet.Text(": "))
	}
	isLast := at.part == l.parts-1
	var below []styled.Line
	switch {
	case isLast && e.decoded[at.line]:
		var label styled.Span
		label, below = e.doc.decode(at.line, hang, width)
		text = append(text, label)
	case isLast && e.folded.has(at.line):
		text = append(text, e.doc.preview(at.line, width-text.Width())...)
	default:
		text = e.appendText(text, e.doc.window(l.value, from-l.key.size()), valueStyle(e.doc.text[l.value.start]))
		if isLast && !e.doc.openers.has(at.line) {
			text = append(text, styled.Quiet.Text(e.doc.punctuationAfter(l.value)))
		}
	}
	return append(slices.Collect(text.Fold(width, hang)), below...)
}

// window returns the piece of x from an offset within it, up to partSize long, cut between characters.
func (d *Document) window(x extent, from int) extent {
	cut := func(offset int) int {
		at := min(max(x.start+offset, x.start), x.end)
		for range utf8.UTFMax - 1 {
			if at < x.end && !utf8.RuneStart(d.text[at]) {
				at++
			}
		}
		return at
	}
	return extent{cut(from), cut(from + partSize)}
}

// punctuationAfter returns what ends the line of a scalar, an empty container or a closing bracket.
func (d *Document) punctuationAfter(token extent) string {
	punctuation := ""
	if d.isBracket(token) {
		token = d.token(d.after(token))
		punctuation = d.slice(token)
	}
	if next := d.after(token); next < len(d.text) && d.text[next] == ',' {
		punctuation += ","
	}
	return punctuation
}

package explorer

import (
	"slices"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/wording"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

const (
	// partSize is how many bytes of a line's key and value are wrapped together.
	partSize       = 8 << 10
	indentStep     = 2
	maxCachedParts = 512
)

var noteStyle = styled.Style{Color: styled.Muted, Italic: true}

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
	isCut      bool                  // the value is a long string, of which only a little is shown
	sentParts  int                   // how many parts show the text as sent
	parts      int                   // those, and then the parts of a decoded string
	rows       map[int][]styled.Line // by part
}

func (e *Explorer) layout(line int) layout {
	l, known := e.layouts[line]
	if !known {
		if len(e.layouts) > maxCachedParts {
			clear(e.layouts)
		}
		l = e.buildLayout(line)
		e.layouts[line] = l
	}
	return l
}

func (e *Explorer) buildLayout(line int) layout {
	l := layout{isCut: !e.decoded[line] && e.isLong(line), rows: map[int][]styled.Line{}}
	l.key, l.value = e.doc.keyAndValue(line)
	sentSize := l.key.size() + l.value.size()
	if l.isCut || e.decoded[line] {
		sentSize = l.key.size() + 1
	}
	l.sentParts = (sentSize + partSize - 1) / partSize
	l.parts = l.sentParts
	if e.decoded[line] {
		l.parts += l.value.size() / decodedPartSize // the first decoded part goes with the key
	}
	return l
}

// partAt returns the part that shows the text at an offset, or the nearest one.
func (l layout) partAt(offset int) int {
	shown := min(offset-l.key.start, l.key.size()) + max(offset-l.value.start, 0)
	return min(shown/partSize, l.sentParts-1)
}

// margins returns the room for a line, the indent of its first row, and that of its other rows.
func (e *Explorer) margins(line int) (width, indent, hang int) {
	width = max(e.width-gutterWidth, styled.WidestGrapheme)
	indent = min(e.doc.depth(line)*indentStep, width/2)
	return width, indent, min(indent+indentStep, width/2)
}

func (e *Explorer) buildRows(at position, l layout) []styled.Line {
	width, indent, hang := e.margins(at.line)
	token := e.doc.slice(l.value)
	if at.part >= l.sentParts {
		return decodedRows(token, at.part-l.sentParts+1, hang, width)
	}
	text := styled.Line{styled.Spaces(indent)}
	if at.part > 0 {
		text[0] = styled.Spaces(hang)
	}
	from := at.part * partSize
	text = e.appendText(text, e.doc.window(l.key, from), rawtext.KeyStyle)
	if l.key.size() > 0 && l.key.size()/partSize == at.part {
		text = append(text, styled.Quiet.Text(": "))
	}
	isLast := at.part == l.sentParts-1
	var below []styled.Line
	switch {
	case isLast && e.decoded[at.line]:
		text, below = append(text, decodedLabel(token)), decodedRows(token, 0, hang, width)
	case isLast && l.isCut:
		return e.cutString(text, l.value, width, hang)
	case isLast && e.folded.has(at.line):
		text = append(text, e.doc.preview(at.line, width-text.Width())...)
	default:
		text = e.appendText(text, e.doc.window(l.value, from-l.key.size()), rawtext.TokenStyle(token))
		if isLast && !e.doc.openers.has(at.line) {
			text = append(text, styled.Quiet.Text(e.doc.punctuationAfter(l.value)))
		}
	}
	if inlay, ok := e.doc.inlayAt(l.value.start); ok && isLast {
		text = append(text, inlay.label())
	}
	return append(slices.Collect(text.Fold(width, hang)), below...)
}

// window returns the piece of x from an offset within it, up to partSize long, cut between characters.
func (d *Document) window(x extent, from int) extent {
	cut := func(offset int) int {
		at := max(x.start+offset, x.start)
		if at >= x.end {
			return x.end
		}
		return wording.RuneStart(d.text, at)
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

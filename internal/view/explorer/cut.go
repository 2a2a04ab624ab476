package explorer

import (
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

const (
	// cutRows is how many rows a string may fill before it is cut short.
	cutRows = 2
	// bytesPerCell is enough bytes to fill a cell, unless they are mostly accents.
	bytesPerCell = 4
)

// isLong reports whether a line's value is a string that would fill more than cutRows rows.
func (e *Explorer) isLong(line int) bool {
	key, value := e.doc.keyAndValue(line)
	width, indent, hang := e.margins(line)
	room := max(cutRows*width-indent-hang-key.size()-len(": ,"), width/2)
	token := e.doc.slice(value)
	return token[0] == '"' && len(token) > room && (len(token) > room*bytesPerCell || styled.Width(token) > room)
}

// cutString finishes a line with the start of its long string, and then the string's size.
// If the current match is further in, it shows the text around that instead.
func (e *Explorer) cutString(text styled.Line, value extent, width, hang int) []styled.Line {
	token, shown := e.doc.slice(value), value
	fold := func(line styled.Line) []styled.Line { return slices.Collect(line.Fold(width, hang)) }
	maxRows := len(fold(text)) + cutRows - 1
	if match := e.currentMatch; e.matches != nil && match >= value.start && match < value.end {
		maxRows += (e.matches.end(match)-match)/width + 1 // so that the cut does not fall inside it
		if before := match - value.start - width/4; before > 1 {
			shown.start += jsontext.CharacterStart(token, before)
			text = append(text, styled.Quiet.Text("…"))
		}
	}
	if end := shown.start - value.start + maxRows*width*bytesPerCell; end < len(token) {
		shown.end = value.start + jsontext.CharacterStart(token, end)
	}
	text = e.appendText(text, shown, rawtext.TokenStyle(token))
	size := noteStyle.Text(" " + humanize.IBytes(uint64(len(token)-len(`""`))))
	ending := styled.Line{size, styled.Quiet.Text(e.doc.punctuationAfter(value))}
	if rows := fold(slices.Concat(text, ending)); len(rows) <= maxRows && shown.end == value.end {
		return rows
	}
	rows := fold(text)
	last := min(len(rows), maxRows) - 1
	cut := append(rows[last], styled.Quiet.Text("…")).Truncate(max(width-ending.Width(), 1))
	return append(rows[:last], slices.Concat(cut, ending))
}

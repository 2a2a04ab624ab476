package explorer

import (
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// maxTermSize is what the filter's line editor holds.
const maxTermSize = 4096

var errTermTooLong = errors.New("this value's path is too long for a filter")

// Value returns the value under the cursor: a string without its quotes and
// escapes, and anything else as it was sent. It is not escaped for a terminal.
func (e *Explorer) Value() string {
	raw := e.rawValue()
	if raw[0] == '"' {
		return gjson.Parse(raw).Str
	}
	return raw
}

func (e *Explorer) rawValue() string {
	return e.doc.asSent(e.doc.wholeValue(e.doc.start(e.cursor.line)))
}

// Path returns the path of the value under the cursor. Its String is what the filter reads.
func (e *Explorer) Path() jsonpath.Path {
	var path jsonpath.Path
	line := e.doc.start(e.cursor.line)
	for parent := e.doc.parent(line); parent != none; line, parent = parent, e.doc.parent(parent) {
		path = append(path, e.doc.step(parent, line, e.doc.Size()))
	}
	slices.Reverse(path)
	return path
}

// FilterTerm returns the term that matches the value under the cursor at its
// path. [filter.Query.WithValueTerm] adds it to a query.
func (e *Explorer) FilterTerm() (string, error) {
	term := filter.ValueTerm(e.Path(), e.rawValue())
	if utf8.RuneCountInString(term) > maxTermSize {
		return "", errTermTooLong
	}
	return term, nil
}

// PathLine returns the cursor's path for a footer. One that is wider than width loses its start.
func (e *Explorer) PathLine(width int) styled.Line {
	steps, line := "", e.doc.start(e.cursor.line)
	for parent := e.doc.parent(line); parent != none; line, parent = parent, e.doc.parent(parent) {
		// A character takes up to twelve bytes as JSON escapes.
		longer := e.doc.step(parent, line, 12*max(width, 1)).String() + steps
		if steps != "" && styled.Width(jsonpath.Rooted(longer)) > width {
			return styled.Line{styled.Quiet.Text("…"), styled.Accented.Text(steps)}.Truncate(width)
		}
		steps = longer
	}
	return styled.Line{styled.Accented.Text(jsonpath.Rooted(steps))}.Truncate(width)
}

// step returns the step from a container to one of its values, and reads no more than maxKeySize of a key.
func (d *Document) step(parent, line, maxKeySize int) jsonpath.Step {
	key, _ := d.keyAndValue(line)
	if key.size() == 0 {
		return jsonpath.Index(d.childrenBefore(parent, line))
	}
	return jsonpath.Key(gjson.Parse(d.slice(key)[:min(key.size(), maxKeySize)]).Str)
}

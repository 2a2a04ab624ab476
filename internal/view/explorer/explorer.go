// Package explorer is the model of the Raw tab's JSON explorer: a cursor, folds
// and search over a document of any size. It knows nothing of keys or terminals.
//
// A pane keeps one [Explorer] for as long as it lives:
//
//	doc, err := explorer.Parse(text) // in the background; on an error, show plain text
//	e.Resize(width, height)
//	e.Show(doc) // folds and the cursor carry over from the document before
//	e.Move(1)
//	rows, footer := e.View(focused), e.PathLine(width)
package explorer

import (
	"slices"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// The gutter shows the cursor with a character, since NO_COLOR removes every style.
const (
	cursorMark  = "› "
	gutterWidth = 2
)

// Explorer shows one document at a time. Make one with [New]. It is for one goroutine.
type Explorer struct {
	doc           *Document
	width, height int

	cursor    position
	cursorRow int // how many rows of the view are above the cursor

	folded  bitset
	decoded map[int]bool // the lines whose strings are shown decoded
	memory  memory

	matches      *Matches
	currentMatch int

	layouts map[int]layout // by line
}

// New returns an explorer that shows the document null until [Explorer.Show] is called.
func New() *Explorer {
	e := &Explorer{width: 80, height: 24, layouts: map[int]layout{}}
	e.Show(nil)
	return e
}

// Document returns the document that is shown.
func (e *Explorer) Document() *Document { return e.doc }

// Resize sets the size of the view, in cells and rows.
func (e *Explorer) Resize(width, height int) {
	width, height = max(width, 0), max(height, 0)
	if width == e.width && height == e.height {
		return
	}
	e.width, e.height = width, height
	e.redraw()
}

// View returns the rows in view: no more than the height, and none wider than
// the width. Without focus the cursor keeps its mark, but loses its highlight.
func (e *Explorer) View(focused bool) []styled.Line {
	var view []styled.Line
	for _, at := range e.visible() {
		row := slices.Concat(styled.Line{styled.Spaces(gutterWidth)}, e.rows(at)[at.row])
		switch {
		case at == e.cursor && focused:
			row[0] = styled.Heading.Text(cursorMark)
		case at == e.cursor:
			row[0] = styled.Quiet.Text(cursorMark)
		}
		if focused && at.line == e.cursor.line && (at == e.cursor || !e.isTall(at.line)) {
			row = row.Selected(e.width)
		}
		view = append(view, row.Truncate(e.width))
	}
	return view
}

// Progress returns how far through the text the cursor is, from 0 to 100.
func (e *Explorer) Progress() int {
	if _, moved := e.walk(e.cursor, 1); moved == 0 {
		return 100
	}
	return int(int64(e.cursor.line+e.cursor.part*partSize) * 100 / int64(e.doc.Size()))
}

// visible returns the positions of the rows in view.
func (e *Explorer) visible() []position {
	rows := make([]position, 0, e.height)
	at, _ := e.walk(e.cursor, -e.cursorRow)
	for more := true; more && len(rows) < e.height; at, more = e.next(at) {
		rows = append(rows, at)
	}
	return rows
}

// redraw drops the cached rows. Call it after any change to how lines look.
func (e *Explorer) redraw() {
	clear(e.layouts)
	e.cursor.part = min(e.cursor.part, e.parts(e.cursor.line)-1)
	e.cursor.row = min(e.cursor.row, len(e.rows(e.cursor))-1)
	e.scrollToCursor()
}

// scrollToCursor scrolls just enough to show all of the cursor's line, if that fits, and to fill the view.
func (e *Explorer) scrollToCursor() {
	lastRow := max(e.height-1, 0)
	highest, lowest := 0, lastRow
	if !e.isTall(e.cursor.line) {
		highest, lowest = e.cursor.row, e.height-len(e.rows(e.cursor))+e.cursor.row
	}
	_, below := e.walk(e.cursor, lastRow)
	e.cursorRow = min(max(e.cursorRow, highest, lastRow-below), lowest)
	_, e.cursorRow = e.walk(e.cursor, -e.cursorRow)
}

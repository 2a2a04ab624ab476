package explorer

import "slices"

// Move moves the cursor down by lines, or up if that is negative. A wrapped
// line counts once, unless it is too tall for the view: then each row counts.
func (e *Explorer) Move(lines int) {
	for range max(lines, -lines) {
		from := e.cursor
		switch {
		case e.isTall(from.line):
		case lines > 0:
			from = e.endOf(from.line)
		default:
			from.row = 0
		}
		to, moved := e.walk(from, lines/max(lines, -lines))
		if moved == 0 {
			return
		}
		if !e.isTall(to.line) {
			to.row = 0
		}
		e.moveTo(to)
	}
}

// MoveRows moves the cursor and the view together, down by rows or up if that
// is negative. Pass the height for a page, and half of it for half a page.
func (e *Explorer) MoveRows(rows int) {
	e.cursor, _ = e.walk(e.cursor, rows)
	e.cursorMoved()
}

// Scroll moves the view down by rows, or up if that is negative, as a mouse
// wheel does. The cursor moves only to stay in view.
func (e *Explorer) Scroll(rows int) {
	row := e.cursorRow - rows
	e.cursorRow = min(max(row, 0), max(e.height-1, 0))
	e.cursor, _ = e.walk(e.cursor, e.cursorRow-row)
	// A wrapped line that is half out of view would pull the view back.
	if !e.isTall(e.cursor.line) {
		top, size := e.cursorRow-e.cursor.row, len(e.rows(e.cursor))
		if rows > 0 && top < 0 {
			e.cursor, _ = e.next(e.endOf(e.cursor.line))
			e.cursorRow = top + size
		} else if rows < 0 && top+size > e.height {
			e.cursor, _ = e.previous(position{line: e.cursor.line})
			e.cursorRow = top - 1
		}
	}
	e.cursorMoved()
}

// Top moves the cursor to the first line.
func (e *Explorer) Top() { e.moveTo(position{line: e.doc.root}) }

// Bottom moves the cursor to the last line.
func (e *Explorer) Bottom() { e.moveTo(e.endOf(e.lineAbove(e.doc.Size()))) }

// NextSibling moves the cursor past all of its value, to the next one in the
// same container, or else to the container's end.
func (e *Explorer) NextSibling() {
	line := e.cursor.line
	if e.doc.openers.has(line) {
		line = e.doc.closer(line)
	}
	e.moveToLine(e.doc.lineAfter(line))
}

// PreviousSibling moves the cursor to the value before its own in the same container, or else to the container.
func (e *Explorer) PreviousSibling() {
	if line := e.doc.lineBefore(e.doc.start(e.cursor.line)); line != none {
		e.moveToLine(e.doc.start(line))
	}
}

// MoveToRow moves the cursor to a row of the view, counted from 0, and reports whether it was on that line already.
func (e *Explorer) MoveToRow(row int) (wasThere bool) {
	rows := e.visible()
	if row < 0 || row >= len(rows) {
		return false
	}
	wasThere = rows[row].line == e.cursor.line
	e.moveTo(rows[row])
	return wasThere
}

func (e *Explorer) moveToLine(line int) {
	if line != none {
		e.moveTo(position{line: line})
	}
}

// moveTo scrolls only if the position is out of view.
func (e *Explorer) moveTo(to position) {
	switch row := slices.Index(e.visible(), to); {
	case row >= 0:
		e.cursorRow = row
	case to.before(e.cursor):
		e.cursorRow = 0
	default:
		e.cursorRow = e.height
	}
	e.cursor = to
	e.cursorMoved()
}

func (e *Explorer) cursorMoved() {
	e.memory.cursorKnown = false
	e.scrollToCursor()
}

package explorer

import "cmp"

// position is one row on the screen. A long line is cut into parts that wrap on
// their own, so that the end of a huge string can be shown without wrapping all of it.
type position struct{ line, part, row int }

func (p position) before(other position) bool {
	return cmp.Or(cmp.Compare(p.line, other.line), cmp.Compare(p.part, other.part), cmp.Compare(p.row, other.row)) < 0
}

// lineBelow returns the next line that no fold hides, or none.
func (e *Explorer) lineBelow(line int) int {
	if e.folded.has(line) {
		line = e.doc.closer(line)
	}
	return e.doc.lineAfter(line)
}

// lineAbove returns the previous line that no fold hides, or none.
func (e *Explorer) lineAbove(line int) int {
	if line = e.doc.lineBefore(line); line == none {
		return none
	}
	if start := e.doc.start(line); e.folded.has(start) {
		return start
	}
	return line
}

func (e *Explorer) lastRowOf(line, part int) position {
	at := position{line: line, part: part}
	at.row = len(e.rows(at)) - 1
	return at
}

func (e *Explorer) endOf(line int) position { return e.lastRowOf(line, e.parts(line)-1) }

// isTall reports whether a line has more rows than the view, or more than one part.
func (e *Explorer) isTall(line int) bool {
	return e.parts(line) > 1 || len(e.rows(position{line: line})) > e.height
}

func (e *Explorer) next(at position) (position, bool) {
	switch {
	case at.row+1 < len(e.rows(at)):
		return position{at.line, at.part, at.row + 1}, true
	case at.part+1 < e.parts(at.line):
		return position{at.line, at.part + 1, 0}, true
	}
	if line := e.lineBelow(at.line); line != none {
		return position{line: line}, true
	}
	return at, false
}

func (e *Explorer) previous(at position) (position, bool) {
	switch {
	case at.row > 0:
		return position{at.line, at.part, at.row - 1}, true
	case at.part > 0:
		return e.lastRowOf(at.line, at.part-1), true
	}
	if line := e.lineAbove(at.line); line != none {
		return e.endOf(line), true
	}
	return at, false
}

// walk goes down by rows, or up if that is negative, and says how many rows it could go.
func (e *Explorer) walk(from position, rows int) (to position, moved int) {
	step := e.next
	if rows < 0 {
		step, rows = e.previous, -rows
	}
	for to = from; moved < rows; moved++ {
		var ok bool
		if to, ok = step(to); !ok {
			break
		}
	}
	return to, moved
}

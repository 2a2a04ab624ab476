package explorer

// Fold closes the container or the decoded string under the cursor. On
// anything else, it moves the cursor to the parent.
func (e *Explorer) Fold() {
	if line := e.doc.start(e.cursor.line); e.isOpen(line) {
		e.Toggle()
	} else {
		e.moveToLine(e.doc.parent(line))
	}
}

// Unfold opens the container under the cursor, or decodes the string. On an
// open container, it moves the cursor to the first value inside.
func (e *Explorer) Unfold() {
	switch line := e.cursor.line; {
	case e.folded.has(line), e.CanDecode() && !e.decoded[line]:
		e.Toggle()
	case e.doc.openers.has(line):
		e.moveToLine(e.doc.lineAfter(line))
	}
}

// Toggle folds or unfolds the container under the cursor. On a string for which
// [Explorer.CanDecode] holds, it switches between the string as sent and decoded.
func (e *Explorer) Toggle() {
	line := e.doc.start(e.cursor.line)
	if !e.doc.openers.has(line) && !e.CanDecode() {
		return
	}
	e.moveToLine(line)
	e.choose(line, !e.isOpen(line))
	e.redraw()
}

// FoldAll folds every container but the outermost, and moves the cursor out of what that hides.
func (e *Explorer) FoldAll() {
	line := e.doc.start(e.cursor.line)
	if e.doc.depth(line) > 1 {
		line = e.doc.previousAtDepth(line, 1)
	}
	e.cursor = position{line: line}
	e.memory = memory{allFolded: true}
	e.resetFolds()
	e.redraw()
}

// UnfoldAll opens every container, and shows every string as sent.
func (e *Explorer) UnfoldAll() {
	e.memory = memory{}
	e.resetFolds()
	e.redraw()
}

func (e *Explorer) resetFolds() {
	e.decoded = map[int]bool{}
	clear(e.folded)
	if e.memory.allFolded {
		copy(e.folded, e.doc.openers)
		e.folded.set(e.doc.root, false)
	}
}

func (e *Explorer) isOpen(line int) bool {
	return e.decoded[line] || e.doc.openers.has(line) && !e.folded.has(line)
}

func (e *Explorer) setOpen(line int, open bool) {
	if e.doc.openers.has(line) {
		e.folded.set(line, !open)
	} else {
		e.decoded[line] = open && e.canDecode(line)
	}
}

// choose opens or closes a line, and remembers that for the next document.
func (e *Explorer) choose(line int, open bool) {
	e.setOpen(line, open)
	if e.doc.depth(line) <= maxRememberedDepth {
		e.memory.add(choice{e.doc.routeTo(line), open})
	}
}

// reveal opens every fold that hides a line.
func (e *Explorer) reveal(line int) {
	if e.doc.depth(line) > maxRememberedDepth {
		// Finding the route of each parent would be quadratic, so all that comes before is opened.
		clear(e.folded[:line/64+1])
		return
	}
	if e.doc.closers.has(line) {
		line = e.doc.lineAfter(e.doc.start(line))
	}
	for parent := e.doc.parent(line); parent != none; parent = e.doc.parent(parent) {
		if e.folded.has(parent) {
			e.choose(parent, true)
		}
	}
}

package explorer

import (
	"slices"
	"strings"
)

// These bound the work of going from one document to the next.
const (
	maxRememberedDepth = 64
	maxRememberedKey   = 256
	maxChoices         = 100
	maxKeysTried       = 2000
)

// place is a path that can be looked for in another document.
type place []placeStep

type placeStep struct {
	key   string // as written, with its quotes; empty in an array
	index int    // also kept in an object, where it tells duplicate keys apart
}

// choice is a container or a string that the user opened or closed.
type choice struct {
	place place
	open  bool
}

// memory is what carries over. It outlasts a document that lacks its places, so
// a delivery of another shape in the middle of the list loses nothing.
type memory struct {
	allFolded bool
	choices   []choice // oldest first

	cursorKnown bool // false once the user has moved the cursor
	cursor      place
	onCloser    bool
	cursorRow   int
}

// add makes a new list, as a bookmark may hold the old one.
func (m *memory) add(c choice) {
	m.choices = slices.DeleteFunc(slices.Clone(m.choices), func(old choice) bool { return slices.Equal(old.place, c.place) })
	m.choices = append(m.choices[max(len(m.choices)+1-maxChoices, 0):], c)
}

// Show changes the document and ends any search. Folds, decoded strings and the
// cursor carry over wherever the new document has the same paths, and the cursor
// keeps its row on the screen. If its path is missing it waits on the nearest
// parent, and returns with the next document that has the path. A nil document is null.
func (e *Explorer) Show(doc *Document) {
	if doc == nil {
		doc, _ = Parse("null")
	}
	if doc == e.doc {
		return
	}
	e.rememberCursor()
	e.doc, e.folded, e.matches = doc, newBitset(doc.Size()), nil
	e.recall()
}

// Bookmark is the folds and the cursor at one moment.
type Bookmark struct{ memory memory }

// Bookmark returns what [Explorer.ReturnTo] restores.
func (e *Explorer) Bookmark() Bookmark {
	e.rememberCursor()
	return Bookmark{e.memory}
}

// ReturnTo puts the folds and the cursor back as they were.
func (e *Explorer) ReturnTo(b Bookmark) {
	e.memory = b.memory
	e.recall()
}

func (e *Explorer) rememberCursor() {
	if m := &e.memory; e.doc != nil && !m.cursorKnown {
		m.cursorKnown, m.cursorRow = true, e.cursorRow-e.cursor.row
		m.cursor, m.onCloser = e.doc.placeOf(e.doc.start(e.cursor.line)), e.doc.closers.has(e.cursor.line)
	}
}

// recall sets the folds and the cursor from memory.
func (e *Explorer) recall() {
	m, doc := &e.memory, e.doc
	e.resetFolds()
	for _, c := range m.choices {
		if lines := doc.follow(c.place); len(lines) > len(c.place) {
			e.setOpen(lines[len(c.place)], c.open)
		}
	}
	lines := doc.follow(m.cursor)
	line := lines[len(lines)-1]
	if i := slices.IndexFunc(lines, e.folded.has); i >= 0 {
		line = lines[i]
	} else if m.onCloser && len(lines) > len(m.cursor) && doc.openers.has(line) {
		line = doc.closer(line)
	}
	e.cursor, e.cursorRow = position{line: line}, m.cursorRow
	e.redraw()
}

// placeOf returns the place of a value, or of its parent at maxRememberedDepth.
func (d *Document) placeOf(line int) place {
	if d.depth(line) > maxRememberedDepth {
		line = d.previousAtDepth(line, maxRememberedDepth)
	}
	var p place
	for parent := d.parent(line); parent != none; line, parent = parent, d.parent(parent) {
		// A copy of the key lets the document be freed.
		p = append(p, placeStep{strings.Clone(d.keyStart(line)), d.childrenBefore(parent, line)})
	}
	slices.Reverse(p)
	return p
}

func (d *Document) keyStart(line int) string {
	key, _ := d.keyAndValue(line)
	return d.slice(key)[:min(key.size(), maxRememberedKey)]
}

// follow returns the root's line, and that of each step of the place as far as the document has them.
func (d *Document) follow(p place) []int {
	lines := []int{d.root}
	for _, step := range p {
		line := d.findChild(lines[len(lines)-1], step)
		if line == none {
			break
		}
		lines = append(lines, line)
	}
	return lines
}

func (d *Document) findChild(opener int, step placeStep) int {
	if !d.openers.has(opener) {
		return none
	}
	if line := d.child(opener, step.index); line != none && d.keyStart(line) == step.key {
		return line
	}
	line := d.lineAfter(opener)
	for tried := 0; step.key != "" && line != none && tried < maxKeysTried; tried++ {
		if d.keyStart(line) == step.key {
			return line
		}
		line = d.nextSibling(line)
	}
	return none
}

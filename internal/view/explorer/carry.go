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

// route is a path that can be looked for in another document.
type route []routeStep

type routeStep struct {
	key   string // as written, with its quotes; empty in an array
	index int    // also kept in an object, where it tells duplicate keys apart
}

// choice is a container or a string that the user opened or closed.
type choice struct {
	route route
	open  bool
}

// memory holds the folds and the cursor from one document to the next. It keeps routes that
// a document lacks, so passing a delivery of another shape in the list loses nothing.
type memory struct {
	allFolded bool
	choices   []choice // oldest first

	cursorKnown bool // false once the user has moved the cursor
	cursor      route
	onCloser    bool
	cursorRow   int
}

// add makes a new list, as a bookmark may hold the old one.
func (m *memory) add(c choice) {
	sameRoute := func(old choice) bool { return slices.Equal(old.route, c.route) }
	m.choices = slices.DeleteFunc(slices.Clone(m.choices), sameRoute)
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
	e.restore()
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
	e.restore()
}

func (e *Explorer) rememberCursor() {
	if m := &e.memory; e.doc != nil && !m.cursorKnown {
		m.cursorKnown, m.cursorRow = true, e.cursorRow-e.cursor.row
		m.cursor, m.onCloser = e.doc.routeTo(e.doc.start(e.cursor.line)), e.doc.closers.has(e.cursor.line)
	}
}

// restore sets the folds and the cursor from memory.
func (e *Explorer) restore() {
	m, doc := &e.memory, e.doc
	e.resetFolds()
	for _, c := range m.choices {
		if lines := doc.follow(c.route); len(lines) > len(c.route) {
			e.setOpen(lines[len(c.route)], c.open)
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

// routeTo returns the route of a value, or of its parent at maxRememberedDepth.
func (d *Document) routeTo(line int) route {
	if d.depth(line) > maxRememberedDepth {
		line = d.previousAtDepth(line, maxRememberedDepth)
	}
	var p route
	for parent := d.parent(line); parent != none; line, parent = parent, d.parent(parent) {
		// A copy of the key lets the document be freed.
		p = append(p, routeStep{strings.Clone(d.keyStart(line)), d.childrenBefore(parent, line)})
	}
	slices.Reverse(p)
	return p
}

func (d *Document) keyStart(line int) string {
	key, _ := d.keyAndValue(line)
	return d.slice(key)[:min(key.size(), maxRememberedKey)]
}

// follow returns the root's line, and that of each step of the route as far as the document has them.
func (d *Document) follow(p route) []int {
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

func (d *Document) findChild(opener int, step routeStep) int {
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

package explorer

import (
	"slices"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// ShowMatches highlights matches, or with nil ends the search, and leaves the
// cursor where it is. It ignores those of a document that is no longer shown.
func (e *Explorer) ShowMatches(m *Matches) {
	if m == nil || m.doc == e.doc {
		e.matches, e.currentMatch = m, none
		e.redraw()
	}
}

// MatchCount returns the number of the current match, from 1, and how many there
// are. The number is 0 until the cursor has gone to one.
func (e *Explorer) MatchCount() (current, total int) {
	if e.matches == nil {
		return 0, 0
	}
	return e.matches.starts.count(0, e.currentMatch+1), e.matches.count
}

// NextMatch moves the cursor to the next match, or the previous one if by is negative. It wraps at the ends.
func (e *Explorer) NextMatch(by int) {
	if _, total := e.MatchCount(); total == 0 {
		return
	}
	from := e.cursor.line
	if e.isOnMatch() {
		from = e.currentMatch + max(by, 0)
	}
	find, low, high := e.matches.starts.first, from, e.doc.Size()
	if by < 0 {
		find, low, high = e.matches.starts.last, 0, from
	}
	match := find(low, high)
	if match == none {
		match = find(0, e.doc.Size())
	}
	e.goToMatch(match)
}

func (e *Explorer) isOnMatch() bool {
	return e.currentMatch != none && e.doc.lineBefore(e.currentMatch+1) == e.cursor.line
}

func (e *Explorer) goToMatch(match int) {
	inView := e.visible()
	line := e.doc.lineBefore(match + 1)
	e.currentMatch = match
	e.reveal(line)
	if e.decoded[line] {
		e.choose(line, false) // matches are places in the text as sent
	}
	clear(e.layouts)

	to := position{line: line, part: e.layout(line).partAt(match)}
	to.row = max(slices.IndexFunc(e.rows(to), holdsCurrentMatch), 0)
	e.cursor, e.cursorRow = to, slices.Index(inView, to)
	if e.cursorRow < 0 {
		e.cursorRow = e.height / 2
	}
	e.cursorMoved()
}

func holdsCurrentMatch(row styled.Line) bool {
	return slices.ContainsFunc(row, func(span styled.Span) bool { return span.Style() == styled.CurrentMatch })
}

// appendText adds a piece of the document to a line, with its matches highlighted.
// This comes before wrapping, so a match may run over several rows.
func (e *Explorer) appendText(line styled.Line, x extent, style styled.Style) styled.Line {
	add := func(end int, style styled.Style) {
		if end = min(end, x.end); end > x.start {
			line = append(line, style.Text(e.doc.text[x.start:end]))
			x.start = end
		}
	}
	if m := e.matches; m != nil {
		// A match may have started in the key, or in the part before.
		match := m.starts.last(max(x.start-partSize, 0), x.start)
		if match == none {
			match = m.starts.first(x.start, x.end)
		}
		for ; match != none; match = m.starts.first(match+1, x.end) {
			add(match, style)
			if match == e.currentMatch {
				add(m.end(match), styled.CurrentMatch)
			} else {
				add(m.end(match), styled.Matched)
			}
		}
	}
	add(x.end, style)
	return line
}

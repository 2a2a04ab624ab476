package pane

import (
	"fmt"
	"slices"

	"github.com/fizztap/fizztap/internal/styled"
)

var (
	matchStyle   = styled.Style{Color: styled.Warn, Reverse: true}
	currentMatch = styled.Style{Color: styled.Accent, Reverse: true, Bold: true, Underline: true}
)

// text scrolls and searches lines that were laid out off the update loop.
type text struct {
	lines       []styled.Line
	top, height int

	needle  string
	matches []int // line numbers
	match   int
}

func (t *text) setLines(lines []styled.Line) {
	t.lines = lines
	t.move(0)
	t.findMatches()
}

func (t *text) resize(height int) {
	t.height = max(height, 1)
	t.move(0)
}

func (t *text) move(by int) { t.top = max(min(t.top+by, len(t.lines)-t.height), 0) }

// search goes to the first match at or below the top of the pane.
func (t *text) search(needle string) {
	t.needle = needle
	t.findMatches()
	t.match, _ = slices.BinarySearch(t.matches, t.top)
	t.nextMatch(0)
}

func (t *text) findMatches() {
	t.matches, t.match = nil, 0
	for i := 0; i < len(t.lines) && t.needle != ""; i++ {
		if _, found := t.lines[i].Highlight(t.needle, matchStyle); found {
			t.matches = append(t.matches, i)
		}
	}
}

func (t *text) nextMatch(by int) {
	if len(t.matches) == 0 {
		return
	}
	t.match = (t.match + by + len(t.matches)) % len(t.matches)
	if line := t.matches[t.match]; line < t.top || line >= t.top+t.height {
		t.move(line - t.height/3 - t.top)
	}
}

func (t *text) view() []styled.Line {
	lines := slices.Clone(t.lines[t.top:min(t.top+t.height, len(t.lines))])
	for i := 0; i < len(lines) && len(t.matches) > 0; i++ {
		style := matchStyle
		if t.top+i == t.matches[t.match] {
			style = currentMatch
		}
		lines[i], _ = lines[i].Highlight(t.needle, style)
	}
	return lines
}

// position says how far the reader has got, through the matches or through the text.
func (t *text) position() styled.Line {
	switch {
	case t.needle != "" && len(t.matches) == 0:
		return styled.Line{styled.Warning.Text("no match")}
	case t.needle != "":
		return styled.Line{styled.Accented.Text(fmt.Sprintf("match %d of %d", t.match+1, len(t.matches)))}
	case len(t.lines) > t.height:
		return styled.Line{styled.Quiet.Text(fmt.Sprintf("%d%%", 100*min(t.top+t.height, len(t.lines))/len(t.lines)))}
	}
	return nil
}

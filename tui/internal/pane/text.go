package pane

import (
	"context"
	"sort"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// text scrolls through lines that were counted off the update loop.
type text struct {
	pager       *rawtext.Pager
	top, height int
	bookmark    int

	matches []styled.Match
	match   int // -1 until the reader has gone to one
}

// show keeps the reader's place, as nearly as it can, in a new layout of the same text.
func (t *text) show(pager *rawtext.Pager, sameText, sameWidth bool) {
	switch {
	case !sameText:
		t.top = 0
	case !sameWidth:
		t.top = int(int64(t.top) * int64(pager.Len()) / int64(max(t.pager.Len(), 1)))
	}
	t.pager, t.matches = pager, nil
}

func (t *text) resize(size draw.Size) {
	t.height = max(size.Height, 1)
	t.move(0)
}

func (t *text) move(by int) { t.top = max(min(t.top+by, t.pager.Len()-t.height), 0) }

func (t *text) Scroll(rows int) { t.move(rows) }

func (t *text) finder(phrase string) func(context.Context) matches {
	pager := t.pager
	return func(ctx context.Context) matches { return matches{inText: pager.Search(ctx, phrase)} }
}

func (t *text) showMatches(found matches) { t.matches, t.match = found.inText, -1 }

// NextMatch goes on from the current match, or from the top of the pane if that match is out of view.
func (t *text) NextMatch(by int) {
	if len(t.matches) == 0 {
		return
	}
	if t.match < 0 || !t.inView(t.matches[t.match].Line) {
		firstBelow := sort.Search(len(t.matches), func(i int) bool { return t.matches[i].Line >= t.top })
		t.match = firstBelow - max(by, 0)
	}
	t.match = (t.match + by + len(t.matches)) % len(t.matches)
	if match := t.matches[t.match]; !t.inView(match.Line) || !t.inView(match.LastLine) {
		t.move(match.Line - t.height/3 - t.top)
	}
}

func (t *text) inView(line int) bool { return line >= t.top && line < t.top+t.height }

func (t *text) MatchCount() (current, total int) { return t.match + 1, len(t.matches) }

func (t *text) setBookmark() { t.bookmark = t.top }

func (t *text) returnToBookmark() { t.move(t.bookmark - t.top) }

func (t *text) view(bool) []styled.Line {
	lines := styled.HighlightMatches(t.pager.Lines(t.top, t.top+t.height), t.top, t.matches, styled.Matched)
	if t.match >= 0 && len(t.matches) > 0 {
		lines = styled.HighlightMatches(lines, t.top, t.matches[t.match:t.match+1], styled.CurrentMatch)
	}
	return withMargin(lines)
}

func (t *text) progress() (percent int, scrolls bool) {
	length := t.pager.Len()
	return 100 * min(t.top+t.height, length) / max(length, 1), length > t.height
}

// foot says that there is more to read, and how to get there.
func (t *text) foot(width int, focused bool) styled.Line {
	below := t.pager.Len() - t.top - t.height
	if below <= 0 {
		return draw.Rule(width, nil, nil)
	}
	var more draw.Phrases
	more.Add(styled.Accented.Text("↓ " + draw.Number(below) + " more " + english.PluralWord(below, "line", "")))
	if !focused {
		more.Add(styled.Quiet.Text("enter to scroll"))
	}
	return draw.Rule(width, more.Line, nil)
}

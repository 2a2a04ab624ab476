package styled

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/text/escape"
)

// margin is what may stand before the text of a wrapped line: an indent, or the bars of a quote.
const margin = " │"

// Match is one place where [Search] found a phrase.
type Match struct {
	// Line and LastLine are the indexes of the lines on which it starts and ends.
	Line, LastLine int
	// start and end are byte offsets in the text of those two lines.
	start, end int
}

// After reports whether m starts at or after the end of other.
func (m Match) After(other Match) bool {
	return m.Line > other.LastLine || m.Line == other.LastLine && m.start >= other.end
}

// Search finds every occurrence of phrase in lines, in order and whatever its
// letter case. A match may run on from one line to the next, between words or
// inside one, but not across an empty line.
func Search(lines []Line, phrase string) []Match {
	phrase = escape.Text(phrase)
	if phrase == "" {
		return nil
	}
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.String()
	}
	first, _ := utf8.DecodeRuneInString(phrase)
	first = foldCase(first)
	var matches []Match
	var last Match
	for number, text := range texts {
		for offset, r := range text {
			if foldCase(r) != first || !(Match{Line: number, start: offset}).After(last) {
				continue
			}
			if match, found := matchAt(texts, number, offset, phrase); found {
				matches, last = append(matches, match), match
			}
		}
	}
	return matches
}

func matchAt(texts []string, line, offset int, phrase string) (Match, bool) {
	match := Match{Line: line, start: offset}
	for {
		inText, inPhrase := commonPrefix(texts[line][offset:], phrase)
		offset, phrase = offset+inText, phrase[inPhrase:]
		atLineEnd := strings.TrimLeft(texts[line][offset:], " ") == ""
		if atLineEnd {
			// Wrapping drops the spaces at a break.
			phrase = strings.TrimLeft(phrase, " ")
		}
		if phrase == "" {
			match.LastLine, match.end = line, offset
			return match, true
		}
		if !atLineEnd || inText == 0 || line+1 == len(texts) {
			return Match{}, false
		}
		line++
		offset = marginSize(texts[line])
	}
}

func marginSize(text string) int {
	return len(text) - len(strings.TrimLeft(text, margin))
}

// commonPrefix measures the start that a and b share, in each of them: the two
// cases of a letter can differ in size.
func commonPrefix(a, b string) (inA, inB int) {
	for inA < len(a) && inB < len(b) {
		x, sizeX := utf8.DecodeRuneInString(a[inA:])
		y, sizeY := utf8.DecodeRuneInString(b[inB:])
		if x != y && foldCase(x) != foldCase(y) {
			break
		}
		inA, inB = inA+sizeX, inB+sizeY
	}
	return inA, inB
}

// HighlightMatches returns a copy of lines with style given to the matches.
// The lines may be a window on those that were searched: top is the index of the first.
func HighlightMatches(lines []Line, top int, matches []Match, style Style) []Line {
	lines = slices.Clone(lines)
	for i, line := range lines {
		number := top + i
		matches = matches[sort.Search(len(matches), func(m int) bool { return matches[m].LastLine >= number }):]
		var ranges []byteRange
		for _, match := range matches {
			if match.Line > number {
				break
			}
			ranges = append(ranges, match.rangeOn(number, line))
		}
		if len(ranges) > 0 {
			lines[i] = line.overlay(ranges, style)
		}
	}
	return lines
}

func (m Match) rangeOn(number int, line Line) byteRange {
	part := byteRange{m.start, m.end}
	if number > m.Line {
		part.start = marginSize(line.String())
	}
	if number < m.LastLine {
		part.end = len(line.String())
	}
	return part
}

package styled

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/text/casefold"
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
	folded := casefold.NewPhrase(phrase)
	var matches []Match
	var last Match
	for number, text := range texts {
		for offset := range len(text) {
			if !folded.MayStart(text[offset]) || !(Match{Line: number, start: offset}).After(last) {
				continue
			}
			if match, found := matchAt(texts, number, offset, folded); found {
				matches, last = append(matches, match), match
			}
		}
	}
	return matches
}

func matchAt(texts []string, line, offset int, phrase *casefold.Phrase) (Match, bool) {
	match, want := Match{Line: line, start: offset}, phrase.Folded
	for {
		from := offset
		for size := 1; size > 0 && want != ""; offset += size {
			want, size = phrase.Cut(want, texts[line][offset:], utf8.DecodeRuneInString)
		}
		atLineEnd := strings.TrimLeft(texts[line][offset:], " ") == ""
		if atLineEnd {
			// Wrapping drops the spaces at a break.
			want = strings.TrimLeft(want, " ")
		}
		if want == "" {
			match.LastLine, match.end = line, offset
			return match, true
		}
		if !atLineEnd || offset == from || line+1 == len(texts) {
			return Match{}, false
		}
		line++
		offset = marginSize(texts[line])
	}
}

func marginSize(text string) int {
	return len(text) - len(strings.TrimLeft(text, margin))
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

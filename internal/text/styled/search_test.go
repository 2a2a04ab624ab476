package styled

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// marked returns the lines with brackets around what is highlighted.
func marked(lines []Line) string {
	var rows []string
	for _, line := range lines {
		var row strings.Builder
		for _, span := range line {
			if span.style.Reverse {
				row.WriteString("[" + span.text + "]")
			} else {
				row.WriteString(span.text)
			}
		}
		rows = append(rows, row.String())
	}
	return strings.Join(rows, "\n")
}

func TestSearchFollowsAPhraseAcrossLines(t *testing.T) {
	for _, c := range []struct {
		phrase, want string
		starts       []int
	}{
		{"Quick Brown", "the [quick]\n[brown] fox, [quick brown]", []int{0, 1}},
		{"quick brown", "label  the [quick]\n       [brown] fox", []int{0}},
		{"quick brown", "│ │ [quick]\n│ │ [brown]", []int{0}},
		{"example.test/a/b", "x\nhttps://[exam]\n  [ple.test/]\n  [a/b]/c", []int{1}},
		{"見出し", "[見出]\n[し]", []int{0}},
		{"aa", "[aa][a]\n[a]a", []int{0, 0}},
		{"quick brown", "quick\n\nbrown", nil},
		{"quick brown", "quick red\nbrown quickbrown", nil},
		{"", "anything", nil},
	} {
		lines := Normal.Lines(strings.NewReplacer("[", "", "]", "").Replace(c.want))
		matches := Search(lines, c.phrase)
		var starts []int
		for _, match := range matches {
			starts = append(starts, match.Line)
		}
		got := marked(HighlightMatches(lines, 0, matches, Style{Reverse: true}))
		if got != c.want || !slices.Equal(starts, c.starts) {
			t.Errorf("%q starts on %v in\n%s", c.phrase, starts, got)
		}
	}
}

func TestAMatchThatStartsAboveTheWindowIsHighlighted(t *testing.T) {
	lines := Normal.Lines("one\ntwo\nthree four")
	got := marked(HighlightMatches(lines[2:], 2, Search(lines, "two three"), Style{Reverse: true}))
	if got != "[three] four" {
		t.Error(got)
	}
}

func TestAnyPartOfAWrappedTextIsFound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := []rune(rapid.StringMatching(`[abÉ見/]{1,12}( {1,2}[abÉ見/]{1,12}){0,8}`).Draw(t, "text"))
		start := rapid.IntRange(0, len(text)-1).Draw(t, "start")
		phrase := strings.TrimSpace(string(text[start:rapid.IntRange(start, len(text)).Draw(t, "end")]))
		line, width := Line{Plain(string(text))}, rapid.IntRange(6, 30).Draw(t, "width")
		hung := Hang(Line{Plain("- ")}, []Line{line}, width)
		for _, lines := range [][]Line{line.Wrap(width), hung, slices.Collect(line.Fold(width, 2))} {
			if phrase != "" && len(Search(lines, strings.ToLower(phrase))) == 0 {
				t.Fatalf("%q is not found in %q", phrase, lines)
			}
		}
	})
}

func TestSearchFoldsAsFiltersDo(t *testing.T) {
	lines := Normal.Lines("Die Straße zum Cafe\u0301")
	for phrase, want := range map[string]string{"strasse": "[Straße]", "CAF\u00c9": "[Cafe\u0301]"} {
		got := marked(HighlightMatches(lines, 0, Search(lines, phrase), Style{Reverse: true}))
		if !strings.Contains(got, want) {
			t.Errorf("%s: %s", phrase, got)
		}
	}
}

package richtext

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// Each word is numbered, so that one that is lost, repeated or moved shows.
func TestAnyMarkdownIsSafeFitsAndKeepsItsWordsInOrder(t *testing.T) {
	syntax := rapid.SampledFrom([]string{
		" ", "\n", "\n\n", "  \n", "\n# ", "\n- ", "\n  - ", "\n1. ", "\n- [x] ", "\n> ", "\n> > ", "\n    ", "\n---\n",
		"\n```\n",
		"*", "**", "x~~", "x`", "\\", "[", "](/x) ", "<b>", "</b>", "<br>", "<T>", "&#27;", "\x1b[1m", "\x01", "\x03",
		"日本",
	})
	rapid.Check(t, func(t *rapid.T) {
		var source, want strings.Builder
		for i, part := range rapid.SliceOfN(rapid.SliceOfN(syntax, 1, 3), 1, 25).Draw(t, "parts") {
			word := fmt.Sprintf("%c", 'а'+i) // Cyrillic, which no syntax has
			source.WriteString(strings.Join(part, "") + word)
			want.WriteString(word)
		}
		width := rapid.IntRange(-1, 60).Draw(t, "width")
		lines := Markdown(source.String(), baseURL, width)
		checkSafeAndFitting(t, lines, width)
		got := strings.Map(func(r rune) rune {
			if r < 'а' || r > 'я' {
				return -1
			}
			return r
		}, styled.Theme{}.Paint(lines...))
		if got != want.String() {
			t.Fatalf("%q gave %q", source.String(), texts(lines))
		}
		checkSafeAndFitting(t, Markdown(source.String()+testkit.AwkwardText.Draw(t, "text"), baseURL, width), width)
	})
}

func FuzzMarkdown(f *testing.F) {
	f.Add(issue(f), uint8(38))
	for _, place := range inEveryPlace {
		f.Add(place, uint8(0))
	}
	f.Fuzz(func(t *testing.T, source string, width uint8) {
		lines := Markdown(source, baseURL, int(width))
		checkSafeAndFitting(t, lines, int(width))
		// Only a control character, or an entity for one, can put such an escape on screen.
		mayShowEscapes := strings.ContainsAny(source, "\\&\x00\x01\x02\x03\x04\x05\x06\a\b\v\f\x0e\x0f")
		shown := (styled.Theme{}).Paint(lines...)
		if strings.Contains(shown, `\x0`) && !mayShowEscapes {
			t.Fatalf("a mark is left in %q", shown)
		}
	})
}

package casefold

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties()
	m.Run()
}

// These fold or join in ways that a shortcut could miss.
var trickyLetters = []rune("aAeEkKsSiIzZ@[`{1 <\u212a\u017fßﬁİıéΣς漢😀\u0301\u0307\u0338\u037e")

func TestFoldingByStretchesChangesNothing(t *testing.T) {
	tricky := rapid.StringOf(rapid.SampledFrom(trickyLetters))
	part := rapid.OneOf(tricky, rapid.String(), rapid.StringMatching(`[ -~]{8,20}`), rapid.Just("\xff\xc3"))
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(part).Draw(t, "parts"), "")
		if got, want := string(Append(nil, []byte(text))), foldUnicode(text); got != want {
			t.Fatalf("%+q folds to %+q, want %+q", text, got, want)
		}
	})
}

func holds(text, phrase string) bool {
	p := NewPhrase(phrase)
	for start := range text {
		want, rest := p.Folded, text[start:]
		for size := 1; size > 0 && want != "" && p.MayStart(text[start]); rest = rest[size:] {
			want, size = p.Cut(want, rest, utf8.DecodeRuneInString)
		}
		if want == "" {
			return true
		}
	}
	return false
}

func TestAPhraseIsFoundWhereAFilterFindsIt(t *testing.T) {
	words := []string{
		"Straße", "STRASSE", "stras", "se", "caf\u00e9", "CAFE\u0301", "cafe", "\u00c9",
		"İpek", "ıp", "ﬁn", "FIN", "i", "οδος", "ΟΔΟΣ",
	}
	for _, text := range words {
		for _, phrase := range words {
			if want := strings.Contains(String(text), String(phrase)); holds(text, phrase) != want {
				t.Errorf("whether %+q holds %+q is not %v", text, phrase, want)
			}
		}
	}
}

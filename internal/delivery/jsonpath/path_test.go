package jsonpath

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"
)

func TestEverySpellingIsWrittenOneWay(t *testing.T) {
	for text, want := range map[string]string{
		".": ".", "..": ".", ".[]": ".", ".a.b": ".a.b", ".a.0": ".a[0]", ".a[0][1].b": ".a[0][1].b", ".a[].b": ".a.b",
		".a[b]": ".a.b", ".0": ".[0]",
		`."a b"`: `.["a b"]`, `.a."b.c".d`: `.a["b.c"].d`, `.a["0"]`: `.a["0"]`, `.[""]`: `.[""]`, `.["a"]`: ".a",
		`.a:b,c`:          `.["a:b,c"]`,
		`.["\u000a\"]="]`: `.["\n\"]="]`, ".größe.x-y": ".größe.x-y", `.a\b`: `.["a\\b"]`,
	} {
		if path, _, err := Cut(text); err != nil || path.String() != want {
			t.Errorf("%s is written %s (%v), want %s", text, path, err, want)
		}
	}
}

func TestMistakesSayWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{
		"": "starts with a dot", "a.b": "starts with a dot", `.["a`: "not closed", `.["a"`: "not closed",
		`.["\q"]`: "unknown escape",
	} {
		if _, _, err := Cut(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
}

func TestAnyPathReadsBack(t *testing.T) {
	awkward := rapid.StringOf(rapid.RuneFrom([]rune("a0-. \"=[]\\\n\ufffd")))
	keys := rapid.OneOf(rapid.String(), awkward, rapid.Just("\xff"))
	steps := rapid.OneOf(rapid.Map(keys, Key), rapid.Map(rapid.IntMin(0), Index))
	rapid.Check(t, func(t *rapid.T) {
		path := Path(rapid.SliceOf(steps).Draw(t, "path"))
		read, rest, err := Cut(path.String() + "=x")
		if err != nil || rest != "=x" || !slices.Equal(read, path) {
			t.Fatalf("%s reads as %s and %q (%v)", path, read, rest, err)
		}
		if strings.ContainsFunc(path.String(), func(r rune) bool { return !unicode.IsPrint(r) || r == '\ufffd' }) {
			t.Fatalf("%q would not survive a line editor", path)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(`.a[0]["b\n"]."c".+1`)
	f.Fuzz(func(t *testing.T, text string) {
		path, _, err := Cut(text)
		if err != nil {
			return
		}
		if again, err := Parse(path.String()); err != nil || !slices.Equal(again, path) {
			t.Fatalf("%q is written %s, which reads as %s (%v)", text, path, again, err)
		}
	})
}

package styled

import (
	"slices"
	"testing"
)

var bold = Style{Bold: true}

func texts(lines []Line) []string {
	var out []string
	for _, line := range lines {
		out = append(out, line.String())
	}
	return out
}

func expectRows(t *testing.T, got []Line, want ...string) {
	t.Helper()
	if !slices.Equal(texts(got), want) {
		t.Errorf("\n got %q\nwant %q", texts(got), want)
	}
}

func TestLines(t *testing.T) {
	expectRows(t, bold.Lines("a\tb\r\n\n日\tc\rd\n"), "a   b", "", `日  c\rd`)
	expectRows(t, bold.Lines(""))
}

func TestFit(t *testing.T) {
	line := Line{Plain("ab"), bold.Text("日本")}
	fitted := map[int]string{-1: "", 0: "", 1: "…", 3: "ab…", 4: "ab… ", 5: "ab日…", 6: "ab日本", 8: "ab日本  "}
	for width, want := range fitted {
		expectRows(t, []Line{line.Fit(width)}, want)
	}
}

func TestFitLeavesTheReceiverAlone(t *testing.T) {
	whole := Line{Plain("a"), Plain("b")}
	whole[:1].Fit(5)
	expectRows(t, []Line{whole}, "ab")
}

func TestWrap(t *testing.T) {
	for _, c := range []struct {
		text  string
		width int
		want  []string
	}{
		{"one two three", 7, []string{"one two", "three"}},
		{"one two three", 0, []string{"one two three"}},
		{"  indented text", 10, []string{"  indented", "text"}},
		{"  abcdefgh", 6, []string{"  abcd", "efgh"}},
		{"see https://a.example/b", 10, []string{"see", "https://a.", "example/b"}},
		{"Go 日本語です。はい", 13, []string{"Go 日本語で", "す。はい"}},
		{"👩\u200d💻👩\u200d💻e\u0301", 3, []string{"👩\u200d💻", "👩\u200d💻e\u0301"}},
		{"日本", 1, []string{"日", "本"}},
		{"      ", 2, []string{""}},
	} {
		expectRows(t, Line{Plain(c.text)}.Wrap(c.width), c.want...)
	}
}

func TestEveryWrappedPieceKeepsItsLink(t *testing.T) {
	const url = "https://example.com/a/long/path"
	for _, row := range (Line{bold.Link(url, url)}).Wrap(8) {
		if row[0].link != url || row[0].style != bold {
			t.Errorf("got %+v", row)
		}
	}
}

func TestHang(t *testing.T) {
	prefix, body := Line{Plain("tags ")}, bold.Lines("one two\n\nthree")
	expectRows(t, Hang(prefix, body, 10), "tags one", "     two", "", "     three")
	expectRows(t, Hang(prefix, body, 0), "tags one two", "", "     three")
	expectRows(t, Hang(prefix, body, 5), "tags ", "one", "two", "", "three")
	expectRows(t, Hang(prefix, nil, 10), "tags ")
}

func highlight(line Line, needle string, style Style) (_ Line, found bool) {
	matches := Search([]Line{line}, needle)
	return HighlightMatches([]Line{line}, 0, matches, style)[0], len(matches) > 0
}

func TestHighlight(t *testing.T) {
	mark := Style{Reverse: true}
	line := Line{Plain("Lo"), bold.Text("go ΟΔΟΣ \u212a e\u0301 logo\x1b")}
	for needle, want := range map[string][]string{
		"LOGO":   {"Lo", "go", "logo"},
		"οδος":   {"ΟΔΟΣ"},
		"k":      {"\u212a"},
		"\u00e9": {"e\u0301"},
		"\x1b":   {`\x1b`},
		"none":   nil,
		"":       nil,
	} {
		got, found := highlight(line, needle, mark)
		var marked []string
		for _, span := range got {
			if span.style == mark {
				marked = append(marked, span.text)
			}
		}
		if !slices.Equal(marked, want) || found != (want != nil) || got.String() != line.String() {
			t.Errorf("%q marked %q in %q (%v), want %q", needle, marked, got, found, want)
		}
	}
}

func TestColorNamed(t *testing.T) {
	if ColorNamed("LIME") != Lime || ColorNamed("Mauve") != Default {
		t.Errorf("got %v and %v", ColorNamed("LIME"), ColorNamed("Mauve"))
	}
}

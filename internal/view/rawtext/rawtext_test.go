package rawtext

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/styled"
)

type rawView func(text string, width int) Chunks

func hexOfString(text string, width int) Chunks { return Hex([]byte(text), width) }

func expectView(t *testing.T, view rawView, text string, width int, want ...string) {
	t.Helper()
	lines, cut := view(text, width).Lines(0)
	if cut {
		t.Errorf("%q was cut without a limit", text)
	}
	expectRows(t, lines, want...)
}

func TestJSONKeepsEverySpelling(t *testing.T) {
	expectView(t, JSON, ` {"z":1.50E+3, "z":[12345678901234567890,null,{ },[]],"a":"\u003c\/ \"{,`+"\u202e\"}\n", 0,
		`{`, `  "z": 1.50E+3,`, `  "z": [`, `    12345678901234567890,`, `    null,`, `    {},`, `    []`, `  ],`,
		`  "a": "\u003c\/ \"{,\u202e"`, `}`)
}

func TestJSONFoldsWithAHangingIndent(t *testing.T) {
	expectView(t, JSON, `{"a":"0123456789abcdef"}`, 16, `{`, `  "a": "01234567`, `    89abcdef"`, `}`)
}

func TestJSONFallsBackToText(t *testing.T) {
	expectView(t, JSON, `{"id": "cut`, 0, FallbackNote(errNotJSON).String(), `{"id": "cut`)
	deep := strings.Repeat("[", jsontext.MaxDepth+1) + strings.Repeat("]", jsontext.MaxDepth+1)
	expectView(t, JSON, deep, 0, FallbackNote(errTooDeep).String(), deep)
	if lines, _ := JSON(deep[1:len(deep)-1], 0).Lines(0); len(lines) != 2*jsontext.MaxDepth-1 {
		t.Errorf("got %d lines at the deepest nesting allowed", len(lines))
	}
}

func TestForm(t *testing.T) {
	expectView(t, Form, "b=x+y%21&a=100%&&b=%0A%1b&flag&payload=%7B%22n%22%3A1%7D&c=%7Bno", 0,
		"b = x y!", "a = 100%", `b = \n\x1b`, "flag", "payload = {", `  "n": 1`, "}", "c = {no")
}

func TestSource(t *testing.T) {
	const markup = "<A HREF=\"/x\">a &amp; b</A>\n<!-- c --><i \"open"
	expectView(t, Source, markup, 0, strings.Split(markup, "\n")...)
	if lines, _ := Source(markup, 0).Lines(0); lines[0][1] != stringStyle.Text(`"/x"`) {
		t.Errorf("got %+v", []styled.Span(lines[0]))
	}
}

func TestText(t *testing.T) {
	expectView(t, Text, "a\tb\r\n\n\x1b long line\n", 10, "a   b", "", `\x1b long `, "line")
}

func TestHex(t *testing.T) {
	expectView(t, hexOfString, "ab\x00\xffc", 38, "00000000  61 62 00 ff  ab..", "00000004  63           c")
}

func TestHugeBodiesAreCutToMaxLines(t *testing.T) {
	filler := strings.Repeat("x", 4<<20)
	for name, c := range map[string]struct {
		view        rawView
		text, first string
	}{
		"one JSON string": {JSON, `{"a":"` + filler + `"}`, "{"},
		"many numbers":    {JSON, "[" + strings.Repeat("1,", 1<<20) + "1]", "["},
		"one form value":  {Form, "a=1&p=" + filler, "a = 1"},
		"one tag":         {Source, "<p>\n<a " + filler, "<p>"},
		"empty lines":     {Text, strings.Repeat("\n", 1<<20), ""},
	} {
		lines, cut := c.view(c.text, 80).Lines(10)
		if len(lines) != 10 || !cut || lines[0].String() != c.first {
			t.Errorf("%s: got %q, cut %v", name, texts(lines), cut)
		}
	}
}

func TestACutViewIsTheStartOfTheWholeView(t *testing.T) {
	views := []rawView{JSON, Form, Source, Text, hexOfString}
	rapid.Check(t, func(t *rapid.T) {
		view := views[rapid.IntRange(0, len(views)-1).Draw(t, "view")]
		document := rapid.StringMatching(`\{"[a-z 日]{0,30}":\[(1,|"é",|\{\},){0,4}null\]\}`)
		text := rapid.OneOf(testkit.AwkwardText, document).Draw(t, "text")
		width, maxLines := rapid.IntRange(-1, 90).Draw(t, "width"), rapid.IntRange(1, 8).Draw(t, "maxLines")
		whole, _ := view(text, width).Lines(0)
		checkSafeAndFitting(t, whole, width)
		start, cut := view(text, width).Lines(maxLines)
		if cut != (len(whole) > maxLines) || !slices.Equal(texts(start), texts(whole[:min(maxLines, len(whole))])) {
			t.Fatalf("got %q (cut %v) of %q", texts(start), cut, texts(whole))
		}
	})
}

package explorer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
)

// drawValue returns JSON, and appends the path of each of its lines to paths.
func drawValue(t *rapid.T, path jsonpath.Path, paths *[]string) string {
	*paths = append(*paths, path.String())
	kind := rapid.IntRange(0, 2).Draw(t, "kind")
	if kind == 2 || len(path) > 3 {
		long := `"` + strings.Repeat("word 漢 ", 100) + `"`
		return rapid.SampledFrom([]string{"1", "null", `"a:]"`, `"<p>\n</p>"`, "[ ]", "{}", long}).Draw(t, "scalar")
	}
	members := make([]string, rapid.IntRange(1, 4).Draw(t, "size"))
	for i := range members {
		space := strings.Repeat(" ", rapid.SampledFrom([]int{0, 1, blockSize / 3, blockSize}).Draw(t, "space"))
		step, label := jsonpath.Index(i), ""
		if kind == 1 {
			step, label = jsonpath.Key(fmt.Sprint("k", i)), fmt.Sprintf(`"k%d"%s:`, i, space)
		}
		members[i] = label + drawValue(t, append(slices.Clip(path), step), paths) + space
	}
	*paths = append(*paths, path.String())
	return "[{"[kind:kind+1] + strings.Join(members, ",") + "]}"[kind:kind+1]
}

func TestLinesAndPathsAreThoseOfIndentedJSON(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		var paths []string
		text := drawValue(rt, nil, &paths)
		var indented bytes.Buffer
		if err := json.Indent(&indented, []byte(text), "", "  "); err != nil {
			rt.Fatal(err)
		}
		e := open(t, text, 1000, 3)
		for i, want := range strings.Split(indented.String(), "\n") {
			if got := e.View(false)[e.cursorRow].String(); got != cursorMark+want {
				rt.Fatalf("line %d is %q, want %q", i, got, want)
			}
			// Another copy of the document must put the cursor back on the same line.
			e.Show(parse(t, text))
			if path := e.Path(); path.String() != paths[i] {
				rt.Fatalf("line %d has the path %s, want %s", i, path, paths[i])
			}
			e.Move(1)
		}
	})
}

func TestTheCursorStaysInViewAndOutOfFolds(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		e := open(t, drawValue(rt, nil, new([]string)), 40, 8)
		number := func() int { return rapid.IntRange(-12, 12).Draw(rt, "number") }
		actions := []func(){
			e.Fold, e.Unfold, e.Toggle, e.FoldAll, e.UnfoldAll, e.Top, e.Bottom, e.NextSibling, e.PreviousSibling,
			func() { e.NextMatch(1) }, func() { e.NextMatch(-1) },
			func() { e.Move(number()) }, func() { e.MoveRows(number()) }, func() { e.Scroll(number()) },
			func() { click(e, number()) },
			func() { e.Resize(5*number()+30, number()+8) },
			func() { search(e, rapid.SampledFrom([]string{"k1", "]", "漢 w", " ", ","}).Draw(rt, "phrase")) },
			func() { e.Show(parse(t, drawValue(rt, nil, new([]string)))) },
		}
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(actions)-1), 20, 40).Draw(rt, "actions") {
			actions[i]()
			view := e.View(true)
			for _, row := range view {
				if row.Width() > e.width || len(view) > e.height {
					rt.Fatalf("the view overflows:\n%s", screen(e))
				}
			}
			if e.height > 0 && e.width > gutterWidth && !strings.HasPrefix(view[e.cursorRow].String(), cursorMark) {
				rt.Fatalf("no cursor:\n%s", screen(e))
			}
			line := e.doc.root
			for line != none && line != e.cursor.line {
				line = e.lineBelow(line)
			}
			if line == none {
				rt.Fatalf("the cursor is in a fold:\n%s", screen(e))
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		card, "", " 1 ", "[1,]", `{"a"}`, `{"a":1]`, "[01]", `["\x"]`, "[[", "1 2", `{1:2}`, `["a""b"]`, "[-]", "[1.]",
		"[tru]", "[\"\n\"]",
	} {
		f.Add(seed)
	}
	f.Add(`["{\"a\":\"eyJ4IjoxfQ==\"} "]`)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := Parse(text)
		if !jsontext.TooDeep(text) && (err == nil) != json.Valid([]byte(text)) {
			t.Fatalf("%q: %v", text, err)
		}
		if err == nil {
			e := open(t, text, 20, 10)
			e.FoldAll()
			search(e, "a")
			e.Toggle()
			trimmed := strings.TrimSpace(text)
			e.Bottom()
			if e.Value() != trimmed && !strings.HasPrefix(trimmed, `"`) || screen(e) == "" {
				t.Fatalf("%q has the value %q", text, e.Value())
			}
		}
	})
}

package explorer

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

const card = `{"id":1.50,"action":"card_closed",` +
	`"card":{"title":"R\u0026D","tags":["a b",[]],"html":"\u003cp\u003eHi\u003c/p\u003e"},"id":{ }}`

func parse(t testing.TB, text string) *Document {
	t.Helper()
	doc, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func open(t testing.TB, text string, width, height int) *Explorer {
	t.Helper()
	e := New()
	e.Resize(width, height)
	e.Show(parse(t, text))
	return e
}

func screen(e *Explorer) string {
	var rows []string
	for _, row := range e.View(true) {
		rows = append(rows, row.TrimRight().String())
	}
	return strings.Join(rows, "\n")
}

func wantPath(t *testing.T, e *Explorer, want string) {
	t.Helper()
	if path := e.Path(); path.String() != want || e.PathLine(80).String() != want {
		t.Fatalf("the cursor is on %s, want %s\n%s", path, want, screen(e))
	}
}

func wantText(t *testing.T, e *Explorer, want string) {
	t.Helper()
	if !strings.Contains(screen(e), want) {
		t.Fatalf("no %q in\n%s", want, screen(e))
	}
}

func TestOrderDuplicatesAndNumbersStayAsSent(t *testing.T) {
	wantText(t, open(t, card, 60, 20), `› {
    "id": 1.50,
    "action": "card_closed",
    "card": {
      "title": "R\u0026D",
      "tags": [
        "a b",
        []
      ],
      "html": "\u003cp\u003eHi\u003c/p\u003e"
    },
    "id": {}
  }`)
}

func TestEachLineHasAValueAndATerm(t *testing.T) {
	e := open(t, card, 20, 5)
	e.Move(1)
	for _, want := range [][2]string{
		{"1.50", `.id="1.50"`}, {"card_closed", `.action="card_closed"`}, {}, {"R&D", `.card.title="R&D"`},
		{`["a b",[]]`, `.card.tags="[\"a b\",[]]"`}, {"a b", `.card.tags[0]="a b"`},
		{"[]", `.card.tags[1]="[]"`}, {`["a b",[]]`, `.card.tags="[\"a b\",[]]"`},
	} {
		if term, err := e.FilterTerm(); want[0] != "" && (err != nil || e.Value() != want[0] || term != want[1]) {
			t.Errorf("%s and %s (%v), want %s", e.Value(), term, err, want)
		}
		e.Move(1)
	}
}

func TestFoldGoesToTheParentOfALeafOrAFoldedNode(t *testing.T) {
	e := open(t, card, 80, 20)
	e.Move(6)
	e.Fold()
	wantPath(t, e, ".card.tags")
	e.Fold()
	wantText(t, e, `›     "tags": ["a b", []], 2 items`)
	e.Fold()
	e.Fold()
	wantText(t, e, `›   "card": {title: "R\u0026D", tags: […], html: "\u003cp\…"}, 3 keys`)
	e.Unfold()
	e.Unfold()
	wantPath(t, e, ".card.title")
	wantText(t, e, "2 items")
	e.FoldAll()
	wantPath(t, e, ".card")
	e.UnfoldAll()
	wantText(t, e, "\n        []\n")
}

func TestSiblingsAndClicks(t *testing.T) {
	e := open(t, card, 80, 20)
	click(e, 3)
	e.NextSibling()
	wantText(t, e, `›   "id": {}`)
	e.PreviousSibling()
	click(e, 3)
	wantText(t, e, "3 keys")
	click(e, 15)
	wantPath(t, e, ".card")
}

func TestAStringCanBeReadDecoded(t *testing.T) {
	for raw, want := range map[string]string{
		`"\u003cp\u003eHi\u003c/p\u003e"`: "HTML, decoded\n      │ <p>Hi</p>",
		`"one\ntwo\u001b[2J"`:             "text, decoded\n      │ one\n      │ two\\x1b[2J",
		`"plain"`:                         `"plain"`,
	} {
		e := open(t, `{"s":`+raw+`}`, 60, 20)
		e.Move(1)
		e.Toggle()
		wantText(t, e, want)
		e.Fold()
		wantText(t, e, raw)
	}
}

func TestFoldsAndTheCursorCarryOver(t *testing.T) {
	e := open(t, `{"a":{"x":1},"b":[1,2,3,4,5,6],"c":{"n":1,"m":[1,2,3,4,5]}}`, 40, 5)
	e.Move(1)
	e.Fold()
	e.Move(10)
	e.Scroll(2)
	wantPath(t, e, ".c.n")
	e.Show(parse(t, `{"c":7}`))
	wantPath(t, e, ".c")
	e.Show(parse(t, `{"new":0,"a":{"y":2},"c":{"k":0,"n":2,"m":[1,2,3,4,5]}}`))
	if rows := strings.Split(screen(e), "\n"); rows[2] != `›     "n": 2,` {
		t.Errorf("the cursor left its row:\n%s", screen(e))
	}
	e.Top()
	wantText(t, e, `"a": {y: 2}, 1 key`)
}

func highlighted(e *Explorer) (text string) {
	for _, span := range slices.Concat(e.View(false)...) {
		if span.Style() == styled.CurrentMatch {
			text += span.String()
		}
	}
	return text
}

func TestSearchOpensFoldsAndGoesRound(t *testing.T) {
	e := open(t, `{"a":{"b":["Needle needle"]},"c":{"NEEDLE":1},"d":{"e":1}}`, 40, 20)
	e.FoldAll()
	search(e, "needle")
	for i, want := range []string{".a.b[0]", ".a.b[0]", ".c.NEEDLE", ".a.b[0]"} {
		wantPath(t, e, want)
		if current, total := e.MatchCount(); current != i%3+1 || total != 3 {
			t.Errorf("match %d of %d", current, total)
		}
		e.NextMatch(1)
	}
	e.NextMatch(-1)
	e.NextMatch(-1)
	wantPath(t, e, ".c.NEEDLE")
	wantText(t, e, `"d": {e: 1} 1 key`)
}

func TestSearchFindsWhatIsShownAndWhatIsMeant(t *testing.T) {
	text := `{"action" : "closed", "s":"the quick brown fox jumps over R\u0026D \ud83d\ude00 ΟΔΟΣ a\nb Straße e\u0301"}`
	for phrase, want := range map[string]string{
		"quick brown fox jumps": "quick brown fox jumps", "r&d": `R\u0026D`, `\u0026`: `\u0026`, "😀": `\ud83d\ude00`,
		"οδος":           "ΟΔΟΣ",
		`"action": "clo`: `"action""clo`, "a b": `a\nb`, "absent": "", "": "",
		"strasse": "Straße", "É": `e\u0301`, `over r\u00`: `over R\u00`,
	} {
		e := open(t, text, 24, 20)
		if search(e, phrase); highlighted(e) != want {
			t.Errorf("%q finds %q, want %q", phrase, highlighted(e), want)
		}
	}
}

func TestAllOfAHugeStringIsReachable(t *testing.T) {
	const written, meant = `é漢x\\\u003d\ud83d\ude00`, `é漢x\=😀`
	tail := "needle" + strings.Repeat("y", decodedPartSize)
	e := open(t, `["`+strings.Repeat(written, 5000)+tail+`",1]`, 200, 4)
	e.Move(1)
	e.Toggle()
	var read strings.Builder
	for e.Move(1); e.PathLine(9).String() == ".[0]"; e.Move(1) {
		read.WriteString(strings.Trim(e.View(false)[e.cursorRow].String(), "›│ "))
	}
	if want := strings.Repeat(meant, 5000) + tail; read.String() != want {
		t.Errorf("read %d bytes of %d", read.Len(), len(want))
	}
	if search(e, "needle"); highlighted(e) != "needle" {
		t.Errorf("the match is not in view:\n%s", screen(e))
	}
}

func TestALongStringIsCutToTwoRowsWithItsSize(t *testing.T) {
	text := strings.Repeat("0123456789", 100) + "needle" + strings.Repeat("x", 1042)
	e := open(t, `{"s":"`+text+`","n":1}`, 30, 20)
	wantText(t, e, `
    "s": "01234567890123456789
      01234567890123… 2.0 KiB,
    "n": 1`)
	search(e, "needle")
	wantText(t, e, `"s": …3456789needlexxxxxxx`)
	if e.Value() != text || !e.CanDecode() {
		t.Errorf("the value is %q", e.Value())
	}
}

func TestEmbeddedJSONIsExploredAndCopiedAsSent(t *testing.T) {
	const envelope = `{"m":"{\"d\":\"eyJ4IjoiUiZEIn0=\"}", "{\"k\":1}":"[1]"}`
	e := open(t, envelope, 60, 20)
	wantText(t, e, `
    "m": { JSON in a string
      "d": { JSON in base64
        "x": "R&D"
      }
    },
    "{\"k\":1}": "[1]"`)
	search(e, "r&d")
	wantPath(t, e, ".m.d.x")
	d := &delivery.Delivery{Request: delivery.Request{Body: []byte(envelope)}}
	for _, want := range []string{"R&D", "eyJ4IjoiUiZEIn0=", `{"d":"eyJ4IjoiUiZEIn0="}`, envelope} {
		term, _ := e.FilterTerm()
		if q, err := filter.Parse(term); err != nil || !q.Match(d) || e.Value() != want {
			t.Errorf("the value is %s and its term %s (%v), want %s", e.Value(), term, err, want)
		}
		e.Move(-1)
	}
}

func TestEmbeddedJSONIsBounded(t *testing.T) {
	nested := `{"a":1}`
	for range jsontext.MaxLayers + 2 {
		nested = "[" + jsontext.Quote(nested) + "]"
	}
	many := "[" + strings.Repeat(`"[\"\"]",`, maxInlays+1) + "1]"
	for text, want := range map[string]int{nested: jsontext.MaxLayers, many: maxInlays} {
		if got := len(parse(t, text).inlays); got != want {
			t.Errorf("%.40s has %d inlays, want %d", text, got, want)
		}
	}
}

func TestDeepNestingAndLongArraysHavePaths(t *testing.T) {
	const size = 20_000
	e := open(t, "["+strings.Repeat("[0],", size)+`"end"]`, 40, 10)
	search(e, "end")
	wantPath(t, e, fmt.Sprintf(".[%d]", size))

	const arrays = jsontext.MaxDepth - 1
	deep := `{"` + strings.Repeat("k", maxTermSize) + `":` +
		strings.Repeat("[", arrays) + `"end"` + strings.Repeat("]", arrays) + "}"
	if _, err := Parse("[" + deep + "]"); err == nil {
		t.Error("nesting has no limit")
	}
	e = open(t, deep, 40, 10)
	e.FoldAll()
	search(e, "end")
	wantText(t, e, `"end"`)
	if _, err := e.FilterTerm(); err == nil || e.PathLine(11).String() != "…[0][0][0]" {
		t.Errorf("the path is %s (%v)", e.PathLine(11), err)
	}
}

func TestControlCharactersStayText(t *testing.T) {
	e := open(t, "{\"k\u009b\":{\"\u202e\":\"\x7f\xff\"}}", 60, 10)
	e.Move(2)
	shown := screen(e) + e.PathLine(60).String()
	e.FoldAll()
	if shown += screen(e); escape.Lines(shown) != shown {
		t.Errorf("%q", shown)
	}
}

func search(e *Explorer, phrase string) {
	e.ShowMatches(e.doc.Find(phrase))
	e.NextMatch(1)
}

func click(e *Explorer, row int) {
	if e.MoveToRow(row) {
		e.Toggle()
	}
}

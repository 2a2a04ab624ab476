package rawtext

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

func TestXMLIsIndentedAndKeepsEverySpelling(t *testing.T) {
	expectView(t, XML, `<?xml version="1.0"?><s:a t='>'>`+"\r\n\t"+
		`<!-- <b> --><b> x &amp; y </b><c/><d><![CDATA[<p>]]></d><e>one<f></f>two</e></s:a>`, 0,
		`<?xml version="1.0"?>`, `<s:a t='>'>`, `  <!-- <b> -->`, `  <b> x &amp; y </b>`, `  <c/>`,
		`  <d><![CDATA[<p>]]></d>`,
		`  <e>`, `    one`, `    <f></f>`, `    two`, `  </e>`, `</s:a>`)
}

func TestMalformedXMLIsShownWhole(t *testing.T) {
	expectView(t, XML, `</z><a><b>1 < 2 & 3</c><d x="cut`, 0, `</z>`, `<a>`, `  <b>1 < 2 & 3</c>`, `  <d x="cut`)
}

func TestLargeXMLKeepsItsDepthFromChunkToChunk(t *testing.T) {
	large := "<big>" + strings.Repeat("x", maxRecordBytes) + "</big>"
	pager := NewPager(t.Context(), XML("<a><b>"+large+strings.Repeat("<c>1</c>", 5000)+"</b></a>", 80))
	expectRows(t, pager.Lines(0, 3), "<a>", "  <b>", large[:80])
	expectRows(t, pager.Lines(pager.Len()-3, pager.Len()), "    <c>1</c>", "  </b>", "</a>")
}

func TestJSONLines(t *testing.T) {
	expectView(t, JSONLines, "{\"a\":1}\r\n\r\n[]\n{\"cut", 0, "{", `  "a": 1`, "}", "[]", `{"cut`)
}

// checkOnlySpaceChanges fails unless view shows all of text, safely and within width.
func checkOnlySpaceChanges(t testkit.Failer, view rawView, text string, width int) {
	lines, _ := view(text, width).Lines(0)
	checkSafeAndFitting(t, lines, width)
	visible := func(s string) string { return withoutSpace(strings.ReplaceAll(withoutSpace(s), `\r`, "")) }
	if strings.ContainsAny(text, "\\\t") || !utf8.ValidString(text) {
		return // an escape on screen could not be told from the text
	}
	if got := visible(styled.Theme{}.Paint(lines...)); got != visible(escape.Lines(text)) {
		t.Fatalf("%q gave %q", text, texts(lines))
	}
}

func TestAnyXMLIsKept(t *testing.T) {
	marks := []string{"<a>", "</a>", "<b c='", "'", `"`, "<", ">", "/>", "<!--", "-->", "<![CDATA[", "]]>", "<?"}
	piece := rapid.OneOf(testkit.AwkwardText, rapid.SampledFrom(marks))
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(piece).Draw(t, "pieces"), "")
		checkOnlySpaceChanges(t, XML, text, rapid.IntRange(0, 60).Draw(t, "width"))
	})
}

func FuzzXMLAndJSONLines(f *testing.F) {
	f.Add(`<?x?><a b="c"><!-- d --><e>f</e><![CDATA[g]]></a>`, uint8(20))
	f.Add("{\"a\":[1,{}]}\n[2]\n{", uint8(0))
	f.Fuzz(func(t *testing.T, text string, width uint8) {
		checkOnlySpaceChanges(t, XML, text, int(width))
		checkOnlySpaceChanges(t, JSONLines, text, int(width))
	})
}

package richtext

import (
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/testkit"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// checkSafeAndFitting fails unless the lines fit and paint as text and our own styling.
func checkSafeAndFitting(t testkit.Failer, lines []styled.Line, width int) {
	for _, line := range lines {
		if width > 0 && line.Width() > max(width, styled.WidestGrapheme) {
			t.Fatalf("%q is wider than %d", line, width)
		}
		testkit.CheckPainted(t, styled.DarkTheme().Paint(line), line.String())
	}
}

// checkKeepsText counts characters, since a table changes their order.
func checkKeepsText(t testkit.Failer, markup string, lines []styled.Line) {
	root, err := parseHTML(strings.ReplaceAll(markup, "\x00", `\x00`))
	if err != nil {
		return
	}
	shown := map[rune]int{}
	for _, r := range (styled.Theme{}).Paint(lines...) {
		shown[r]++
	}
	for _, r := range authorText(root) {
		if shown[r]--; shown[r] < 0 && !unicode.IsSpace(r) {
			t.Fatalf("%q is missing from %q", r, texts(lines))
		}
	}
}

// authorText leaves out uploads, superscripts and subscripts, which are rewritten.
func authorText(n *html.Node) string {
	if n.Type == html.TextNode {
		return escape.Lines(strings.ReplaceAll(n.Data, "\r", ""))
	}
	if isHidden(n.DataAtom) || isUpload(n) || n.Data == "sup" || n.Data == "sub" {
		return ""
	}
	var text strings.Builder
	for child := range n.ChildNodes() {
		text.WriteString(authorText(child))
	}
	return text.String()
}

// markupOf nests text and tags at random, closed or not.
func markupOf(tags ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.Custom(func(t *rapid.T) string {
		tag := rapid.SampledFrom(tags).Draw(t, "tag")
		switch rapid.IntRange(0, 4).Draw(t, "kind") {
		case 0:
			return "</" + strings.Fields(tag)[0] + ">"
		case 1, 2:
			return "<" + tag + ">"
		}
		return html.EscapeString(testkit.AwkwardText.Draw(t, "text"))
	}), 8, 60), func(parts []string) string { return strings.Join(parts, "") })
}

func TestAnyHTMLIsKeptSafeAndFitting(t *testing.T) {
	anyMarkup := markupOf(
		"p", "div", "br", "hr", "b", "em", "s", "code", "mark", "h1", "h4", "blockquote", "ul", "ol start=99", "li",
		"li class=lexxy-nested-listitem", "table", "thead", "caption", "tr", "th", "td", "td colspan=2 rowspan=2",
		"pre data-language=go",
		"a href=/x", `a href="javascript:&#27;"`, `a href="https://a.example/&#7;"`, "img src=/i alt=&#27;", "video",
		"details", "summary",
		"dd", "svg", "sup", "action-text-attachment content-type=a.mention",
		"action-text-attachment filename=&#27; url=/f")
	rapid.Check(t, func(t *rapid.T) {
		markup, width := anyMarkup.Draw(t, "markup"), rapid.IntRange(-1, 100).Draw(t, "width")
		lines := HTML(markup, baseURL, width)
		checkSafeAndFitting(t, lines, width)
		checkKeepsText(t, markup, lines)
	})
}

func TestProseIsExactlyTheAuthorsText(t *testing.T) {
	proseMarkup := markupOf("p", "div", "br", "b", "em", "s", "code", "mark",
		"h1", "h4", "span", "pre data-language=ruby")
	withoutSpace := strings.NewReplacer(" ", "", "\n", "", "\t", "", `\r`, "").Replace
	rapid.Check(t, func(t *rapid.T) {
		markup := strings.NewReplacer("\x00", "", "&#13;", "").Replace(proseMarkup.Draw(t, "markup"))
		root, err := parseHTML(markup)
		if err != nil {
			t.Fatal(err)
		}
		got := styled.Theme{}.Paint(HTML(markup, "", rapid.IntRange(0, 60).Draw(t, "width"))...)
		if want := authorText(root); withoutSpace(withoutSpace(got)) != withoutSpace(withoutSpace(want)) {
			t.Fatalf("\n got %q\nwant %q", got, want)
		}
	})
}

func FuzzHTML(f *testing.F) {
	for _, seed := range []string{
		richComment(f), ada, "<p>" + picture, prices, "<ol start=3><li><b>a&#27;<pre lang=go>\t日本",
	} {
		f.Add(seed, uint8(38))
	}
	f.Fuzz(func(t *testing.T, markup string, width uint8) {
		lines := HTML(markup, baseURL, int(width))
		checkSafeAndFitting(t, lines, int(width))
		// Stray bytes on both sides of a tag can join into one character.
		if utf8.ValidString(markup) {
			checkKeepsText(t, markup, lines)
		}
	})
}

package richtext

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
)

func expectMarkdown(t *testing.T, source string, width int, want string) {
	t.Helper()
	if got := (styled.Theme{}).Paint(Markdown(source, "https://example.test/o/r/issues/3", width)...); got != want {
		t.Errorf("%q\ngot:\n%s\nwant:\n%s", source, got, want)
	}
}

func issue(t testing.TB) string {
	source, err := os.ReadFile("testdata/issue.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(source)
}

func TestAWholeIssue(t *testing.T) {
	const want = `Steps

It is really very broken, sometimes always: see
the log (https://example.test/o/r/runs/1) and
www.example.test.
The type is List<String>, in C:\temp_new.

1. Open the page, and wait until it has loaded all
   of its pictures
2. Run this:
     grep '\.\*' log
   Then wait.
  • a part
    • a smaller part
  • another part
3. [x] Look

• [ ] Write a test
• [x] Press Enter

│ Quoted, and long enough to need more than one
│ line here
│
│ • in a list
│
│ │ deeper

Size │ Result
─────┼───────
16   │ blurry
─────┼───────
32   │ fine
     │ really

▾ Logs

[image] The screen (https://example.test/s.png)

──────────────────────────────────────────────────

The end`
	expectMarkdown(t, issue(t), 50, want)
	expectMarkdown(t, strings.ReplaceAll(issue(t), "\n", "\r\n"), 50, want)
}

// inEveryPlace lists the places in which glamour treats text differently.
var inEveryPlace = []string{
	"a %", "# a %", "**a % b**", "~~a % b~~", "- a %", "> a %", "[a %](/x)", "![a %](/x)", "|h|\n|-|\n|a %|",
	"<b>a</b> %",
}

func TestMarkdownKeepsTheAuthorsText(t *testing.T) {
	for source, want := range map[string]string{
		"&#27;c &#x7; &#8238;":    `\x1bc \x07 \u202e`,
		"\x1b[31m] \x01\x03 \x00": `\x1b[31m] \x01\x03 \x00`,
		"?a=1&copy=2 &copy;":      "?a=1&copy=2 ©",
		"&amp;#27; &amp;lt;":      "&#27; &lt;",
		"List<String> Box<A>":     "List<String> Box<A>",
		"<script>x</script>":      "<script>x</script>",
		`\~ \" \$ \& \\\* \\.`:    `~ " $ & \* \.`,
		"`&#27; &lt; \\* <b>`":    `&#27; &lt; \* <b>`,
	} {
		for _, place := range inEveryPlace {
			lines := Markdown(strings.Replace(place, "%", source, 1), "", 0)
			checkSafeAndFitting(t, lines, 0)
			if got := (styled.Theme{}).Paint(lines...); !strings.Contains(got, "a "+want) {
				t.Errorf("%q in %q gave %q", source, place, got)
			}
		}
	}
	expectMarkdown(t, "<order>\n  <id>7</id>\n</order>", 0, "  <order>\n    <id>7</id>\n  </order>")
}

func TestMarkdownWrapsWithoutOverflow(t *testing.T) {
	expectMarkdown(t, "- 日本語の長い文章です", 12, "• 日本語の長\n  い文章です")
	expectMarkdown(t, "> https://example.test/a/b/c", 14, "│ https://exam\n│ ple.test/a/b\n│ /c")
	expectMarkdown(t, "```\n0123456789abcdef\n```", 14, "  0123456789ab\n    cdef")
}

func TestANarrowMarkdownTableKeepsEveryCell(t *testing.T) {
	expectMarkdown(t, "|one|two|three|\n|-|-|-|\n|alpha|beta|gamma|", 18, "one    alpha\ntwo    beta\nthree  gamma")
}

func TestMarkdownKeepsLineBreaks(t *testing.T) {
	expectMarkdown(t, "a  \nb\\\nc\n*d\ne*<!-- x -->", 0, "a\nb\nc\nd\ne")
	expectMarkdown(t, "9. a\n10. **b\n    c**\n11.", 0, "9. a\n10. b\n    c\n11.")
}

func TestAQuoteInAListItemIsIndented(t *testing.T) {
	expectMarkdown(t, "- a\n  > b\n  > c\n\n  d\n- e", 0, "• a\n  │ b\n  │ c\n  d\n• e")
}

func TestMarkdownHasOurStylesWhateverTheEnvironment(t *testing.T) {
	t.Setenv("GLAMOUR_STYLE", "pink")
	t.Setenv("NO_COLOR", "1")
	for source, want := range map[string]styled.Style{
		"x": {}, "**x**": {Bold: true}, "***x***": {Bold: true, Italic: true}, "~~x~~": {Strike: true},
		"`x`": {Color: styled.Tan},
		"# x": headingStyle(1), "## x": headingStyle(2), "### x": headingStyle(3), "#### x": headingStyle(4),
		"**[x](https://example.test)**": {Color: styled.Accent, Underline: true, Bold: true},
	} {
		line := Markdown(source, "", 0)[0]
		i := slices.IndexFunc(line, func(s styled.Span) bool { return s.String() == "x" })
		if i < 0 || line[i].Style() != want {
			t.Errorf("%q gave %#v", source, line)
		}
	}
}

func TestMarkdownLinksShowTheirTargetsAndOnlySafeOnesOpen(t *testing.T) {
	const source = "[https://good.test](https://evil.test) [b](javascript:go) [c][1]\n\n[1]: https://c.test/&#27;"
	expectMarkdown(t, source, 0, "https://good.test (https://evil.test) b (javascript:go) c (https://c.test/%1B)")
	for _, span := range Markdown(source, "", 0)[0] {
		want, known := map[string]string{"https://good.test": "https://evil.test", "b": ""}[span.String()]
		if known && span.Target() != want {
			t.Errorf("%q links to %q", span, span.Target())
		}
	}
}

// costlyMarkdown would each take seconds or gigabytes to format.
var costlyMarkdown = map[string]string{
	"large":          strings.Repeat("word ", MaxMarkdownBytes),
	"deep quotes":    strings.Repeat(">", 2000) + " x",
	"deep lists":     strings.Repeat("- ", 2000) + "x",
	"deep emphasis":  strings.Repeat("*a ", 500) + strings.Repeat("b* ", 500),
	"a long list":    strings.Repeat("-\n", 30_000),
	"a padded table": strings.Repeat("|a", 5000) + "\n" + strings.Repeat("|-", 5000) + strings.Repeat("\nx", 5000),
	"repeated links": "[a]: /" + strings.Repeat("x", 30_000) + "\n\n" + strings.Repeat("[a] ", 5000),
}

func TestCostlyMarkdownIsShownAsText(t *testing.T) {
	for name, source := range costlyMarkdown {
		rows := texts(Markdown(source, "", 0))
		below := strings.Join(rows[1:], "\n")
		if !strings.HasPrefix(rows[0], "Shown as plain text") || below != strings.TrimSuffix(source, "\n") {
			t.Errorf("%s starts with %.60q", name, rows[0])
		}
	}
}

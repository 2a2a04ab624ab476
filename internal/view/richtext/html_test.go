package richtext

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

const (
	site    = "https://fizzy.example"
	baseURL = site + "/1/cards/14"
	ada     = `<action-text-attachment content-type="application/vnd.actiontext.mention">` +
		"<img title=\"Ada Lovelace\" src=\"/avatar\">\n Ada\n</action-text-attachment>"
	picture = `<action-text-attachment content-type="image/png" url="/b/shot.png" ` +
		`filename="shot.png" filesize="12390">` +
		`<figure class="attachment"><a href="/r"><img src="/r"></a>` +
		`<figcaption><span class="attachment__name">shot.png</span>` +
		`<span> · </span><span class="attachment__size">12.1 KB</span></figcaption></figure></action-text-attachment>`
	pictureText = "[image] shot.png · 12.1 KB\n        " + site + "/b/shot.png"
	prices      = "<table><tr><th><p>Plan</p></th><th>Notes</th></tr><tr><td>a|b</td><td>keeps the old mark</td></tr>" +
		"<tr><td>c</td><td>new</td></tr></table>"
)

func expectHTML(t *testing.T, markup string, width int, want string) {
	t.Helper()
	if got := (styled.Theme{}).Paint(HTML(markup, baseURL, width)...); got != want {
		t.Errorf("%s\ngot:\n%s\nwant:\n%s", markup, got, want)
	}
}

func TestHTMLText(t *testing.T) {
	for _, c := range [][2]string{
		{"", ""},
		{"bare\n  text", "bare text"},
		{"<p>a</p><p><br></p><ul></ul><p>b<br>c<br><br>d</p>", "a\n\nb\nc\n\nd"},
		{"<div>a</div><div>b</div>", "a\nb"},
		{"a<b> b </b> c<i>d</i>", "a b cd"},
		{"<h2>Scope</h2>text", "Scope\n\ntext"},
		{
			`<b># *a* a_b_c List&lt;T&gt; &amp;copy=2 C:\* \\ ~~ :+1: www.a.b</b>`,
			`# *a* a_b_c List<T> &copy=2 C:\* \\ ~~ :+1: www.a.b`,
		},
		{
			"<code>a\x1b[2J &#27;]0;&#7; &amp;#27; \u009b &#x202e; \x00 &#13;</code>",
			`a\x1b[2J \x1b]0;\x07 &#27; \u009b \u202e \x00 \r`,
		},
		{"<p><b>open<script>alert(1)</script><style>p{}</style><!-- no --><ul><li>item", "open\n\n• item"},
		{"<blockquote><p>a</p><blockquote>b</blockquote></blockquote>", "│ a\n│\n│ │ b"},
		{"a<hr>b", "a\n\n" + strings.Repeat("─", unwrappedRuleWidth) + "\n\nb"},
		{"<details><summary>Why</summary>Because</details>", "▾ Why\nBecause"},
		{"<dl><dt>Term<dd>Meaning</dl>", "Term\n  Meaning"},
		{"<pre data-language=go>if a &lt; b {<br>\treturn *p<br>}</pre>", "  if a < b {\n      return *p\n  }"},
		{"<pre><code>a  b\n\nc\n</code></pre>", "  a  b\n\n  c"},
	} {
		expectHTML(t, c[0], 0, c[1])
	}
}

func TestHTMLLinks(t *testing.T) {
	for _, c := range [][2]string{
		{`<a href="/1/cards/12">#12</a>.`, "#12 (" + site + "/1/cards/12)."},
		{`<a href="/100%">all </a>of it`, "all (" + site + "/100%25) of it"},
		{`<a href="https://a.example/">https://a.example</a>`, "https://a.example"},
		{`<a href="https://evil.example">https://bank.example</a>`, "https://bank.example (https://evil.example)"},
		{`<a href="mailto:a@b.example">a@b.example</a>`, "a@b.example"},
		{`<a href="javascript:go()">x</a> <a>y</a>`, "x (javascript:go()) y"},
		{
			`<figure><img alt="Logo" src="/l.png"><figcaption>New</figcaption></figure>`,
			"[image] Logo (" + site + "/l.png)\nNew",
		},
		{`<video><source src="https://v.example/a.mp4"></video>`, "[video] (https://v.example/a.mp4)"},
		{`<img src="data:image/png;base64,AAAA">`, "[image]"},
	} {
		expectHTML(t, c[0], 0, c[1])
	}
}

func TestHTMLAttachments(t *testing.T) {
	for _, c := range [][2]string{
		{"Ask " + ada + " first", "Ask @Ada first"},
		{"Ask" + ada + ada + "first (" + ada + "), ok", "Ask @Ada @Ada first (@Ada), ok"},
		{
			`<action-text-attachment content-type="application/vnd.actiontext.mention" ` +
				`content="&lt;img title='Al'&gt;">`,
			"@Al",
		},
		{picture, pictureText},
		{"<p>See <b>" + picture + "</b> above</p>", "See\n\n" + pictureText + "\n\nabove"},
		{`<div class="attachment-gallery">` + picture + picture + "</div>", pictureText + "\n\n" + pictureText},
		{
			`<action-text-attachment filename="a.zip" filesize="2400000" caption="Sources">`,
			"[file] a.zip · 2.29 MB\n       Sources",
		},
		{
			`<div class="attachment"><b class="attachment__name">a.pdf</b> · <a href="/a">Download</a></div>`,
			"[file] a.pdf\n       " + site + "/a",
		},
	} {
		expectHTML(t, c[0], 0, c[1])
	}
}

func TestHTMLLists(t *testing.T) {
	expectHTML(t, `<ol start="9"><li><p>a</p><ul><li>b</ul><li>c<li value="3">d</ol>`, 0,
		" 9. a\n    ◦ b\n10. c\n 3. d")
	expectHTML(t, `<ol><li>a<li class="lexxy-nested-listitem"><ol><li>b</ol><li>c</ol>`, 0, "1. a\n   1. b\n2. c")
	expectHTML(t, `<ol reversed><li>a<li>b</ol>`, 0, "2. a\n1. b")
	expectHTML(t, `<ul><li><input type="checkbox" checked>done</ul>`, 0, "• [x] done")
	expectHTML(t, "<ul><li>one two three four</ul>", 14, "• one two\n  three four")
	expectHTML(t, "<ol><li>one two</ol>", 5, "1.\none\ntwo")
}

func TestHTMLTables(t *testing.T) {
	expectHTML(t, prices, 0, "Plan │ Notes\n─────┼───────────────────\na|b  │ keeps the old mark\nc    │ new")
	expectHTML(t, prices, 20,
		"Plan │ Notes\n─────┼──────────────\na|b  │ keeps the old\n     │ mark\n─────┼──────────────\nc    │ new")
	expectHTML(t, prices, 18,
		"Plan   a|b\nNotes  keeps the\n       old mark\n"+strings.Repeat("╌", 18)+"\nPlan   c\nNotes  new")
	expectHTML(t, "<table><caption>T</caption><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td>d<td>e<td>f</table>", 0,
		"T\na │ b │   │ c\n  │ d │ e │ f")
	expectHTML(t, "<table><tr><td><ul><li>a</ul><td>b</table>", 30, "• a │ b")
	expectHTML(t, "<table><tr><td>a<td><table><tr><td>b<td>c</table></table>", 30, "a\nb │ c")
}

func TestHTMLStyles(t *testing.T) {
	const text = `a_*b* \* &lt;é&gt;&nbsp;` + "`"
	for tags, want := range map[string]styled.Style{
		"<b><strong>":   {Bold: true},
		"<em>":          {Italic: true},
		"<b><i><del>":   {Bold: true, Italic: true, Strike: true},
		"<code>":        {Color: styled.Tan},
		"<s><code>":     {Color: styled.Tan, Strike: true},
		"<h1>":          {Color: styled.Violet, Bold: true, Underline: true},
		"<h2>":          {Color: styled.Violet, Bold: true},
		"<h5>":          {Bold: true},
		"<mark>":        {Color: styled.Yellow, Reverse: true},
		"<b><a href=/>": {Color: styled.Accent, Bold: true, Underline: true},
	} {
		got := HTML(tags+text, baseURL, 0)[0][0]
		if got.Style() != want || got.String() != "a_*b* \\* <é>\u00a0`" {
			t.Errorf("%s gave %+v, want %+v", tags, got, want)
		}
	}
}

func TestHTMLHighlightsCode(t *testing.T) {
	for _, markup := range []string{`<pre data-language="Ruby">def a`, `<pre><code class="language-python">def a`} {
		if got := HTML(markup, "", 0)[0][1]; got != (styled.Style{Color: styled.Purple}).Text("def") {
			t.Errorf("%s gave %+v", markup, got)
		}
	}
}

func TestHTMLFallsBackToPlainText(t *testing.T) {
	var tangle strings.Builder
	for i := range 200 {
		fmt.Fprintf(&tangle, "<b id=%d>", i)
	}
	for _, c := range []struct {
		prefix string
		reason error
	}{
		{strings.Repeat("<div>", maxNesting+1), errTooDeep},
		{strings.Repeat("<div>", 50_000), errTooDeep},
		{strings.Repeat("<blockquote>", 50_000), errTooLarge},
		{"<p>" + tangle.String() + strings.Repeat("<p> ", 5000), errTooTangled},
	} {
		got := HTML(c.prefix+"a &amp;\x1b<script>no</script><p>b", "", 0)
		expectRows(t, got, rawtext.FallbackNote(c.reason).String(), `a &\x1b`, "b")
	}
	expectHTML(t, strings.Repeat("<div>", maxNesting)+"deep", 0, "deep")
}

func richComment(tb testing.TB) string {
	tb.Helper()
	markup, err := os.ReadFile("testdata/comment.html")
	if err != nil {
		tb.Fatal(err)
	}
	return string(markup)
}

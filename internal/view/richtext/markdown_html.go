package richtext

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/renderer"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/util"
	"golang.org/x/net/html"
)

// knownTags are those that count as HTML in Markdown. Any other is shown as text.
var knownTags = strings.Fields(`a abbr b blockquote br caption center cite code dd del details div dl dt em
	figcaption figure h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p picture pre q s samp small source span
	strike strong sub summary sup table tbody td tfoot th thead tr tt u ul var video`)

var (
	tagStart = regexp.MustCompile(`^</?([a-zA-Z0-9]+)(?:[\s/>]|$)`)
	// A tag must not be a type's name, as in List<Summary> and Box<A>.
	typeName = regexp.MustCompile(`^[A-Z]([a-z]+)?$`)
)

func startsWithKnownTag(markup string) bool {
	tag := tagStart.FindStringSubmatch(markup[:min(len(markup), len("</blockquote>"))])
	return tag != nil && !typeName.MatchString(tag[1]) && slices.Contains(knownTags, strings.ToLower(tag[1]))
}

func startsWithHTML(markup string) bool {
	return strings.HasPrefix(markup, "<!--") || startsWithKnownTag(markup)
}

// insert draws n by way of HTML, and returns the mark that stands for it.
func (t *markdownTree) insert(n ast.Node) string {
	if t.err != nil {
		return ""
	}
	t.keepTagsInAltText(n, false)
	markup := boundedBuffer{room: maxRichBytes - t.insertBytes}
	if t.err = t.gfm.Renderer().Render(&markup, t.source, n); t.err != nil {
		return ""
	}
	t.insertBytes += markup.written.Len()
	root, err := parseHTML(markup.written.String())
	if err != nil {
		t.err = err
		return ""
	}
	t.inserts = append(t.inserts, t.convert(root, format{}))
	return insertMark
}

// keepTagsInAltText makes text of what looks like a tag in an image's description, which would be dropped.
func (t *markdownTree) keepTagsInAltText(parent ast.Node, inImage bool) {
	inImage = inImage || parent.Kind() == ast.KindImage
	for _, n := range childrenOf(parent) {
		if inImage && n.Kind() == ast.KindRawHTML {
			parent.ReplaceChild(parent, n, t.newText(rawHTML(n, t.source)))
		}
		t.keepTagsInAltText(n, inImage)
	}
}

// boundedBuffer stops a document that repeats one long link by reference from filling memory.
type boundedBuffer struct {
	written bytes.Buffer
	room    int
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	if b.written.Len()+len(p) > b.room {
		return 0, errTooComplex
	}
	return b.written.Write(p)
}

// htmlOptions keep every link's address, safe or not: it is only ever shown, as text.
func htmlOptions() []renderer.Option {
	return []renderer.Option{
		goldhtml.WithUnsafe(), goldhtml.WithHardWraps(),
		renderer.WithNodeRenderers(util.Prioritized(rawHTMLRenderer{}, 0)),
	}
}

// rawHTMLRenderer passes on known tags and comments, and makes text of the rest.
type rawHTMLRenderer struct{}

func (rawHTMLRenderer) RegisterFuncs(nodes renderer.NodeRendererFuncRegisterer) {
	write := func(out util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		_, err := out.WriteString(escapeUnknownTags(rawHTML(n, source), n.Kind() == ast.KindHTMLBlock))
		return ast.WalkSkipChildren, err
	}
	nodes.Register(ast.KindRawHTML, write)
	nodes.Register(ast.KindHTMLBlock, write)
}

func escapeUnknownTags(markup string, isBlock bool) string {
	if isBlock && !startsWithHTML(strings.TrimLeft(markup, collapsible)) {
		return "<pre>" + html.EscapeString(markup) + "</pre>" // such as pasted XML
	}
	var out strings.Builder
	for i := range len(markup) {
		if markup[i] == '<' && !startsWithHTML(markup[i:]) {
			out.WriteString("&lt;")
		} else {
			out.WriteByte(markup[i])
		}
	}
	return out.String()
}

func rawHTML(n ast.Node, source []byte) string {
	if inline, ok := n.(*ast.RawHTML); ok {
		return string(inline.Segments.Value(source))
	}
	markup := string(n.Lines().Value(source))
	if block, ok := n.(*ast.HTMLBlock); ok && block.HasClosure() {
		markup += string(block.ClosureLine.Value(source))
	}
	return markup
}

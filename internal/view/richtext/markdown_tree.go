package richtext

import (
	"bufio"
	"slices"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/internal/text/escape"
)

// These marks pass through glamour untouched. They are control characters,
// which are escaped in the author's text, so a sender cannot forge one.
const (
	// textMark ends a line's margin: its indent, quote bars and bullet.
	textMark = "\x01"
	// tightMark follows textMark on a line that takes no empty line above it.
	tightMark = "\x02"
	// insertMark stands for the next of the tree's inserts.
	insertMark = "\x03"
	// backslashMark stands for a backslash, which glamour would take for an escape.
	backslashMark = "\x04"
)

// markdownTree prepares a parsed document for glamour, which draws its
// headings, paragraphs, lists, quotes and emphasis. Glamour loses cells of
// tables, backslashes of code and tags of HTML, and its links are not ours. So
// those become inserts: they are drawn as HTML, and put back into its output.
type markdownTree struct {
	*document
	gfm goldmark.Markdown
	// source is the document, followed by the text of the nodes that were added.
	source      []byte
	inserts     []stack
	insertBytes int
	// listDepth counts the lists around the block being prepared, and
	// listStarted says whether the outermost has had a line yet.
	listDepth   int
	listStarted bool
	err         error
}

// protectBlocks prepares the blocks in parent. If that is a list item, hang is
// the indent that glamour leaves out after its first line.
func (t *markdownTree) protectBlocks(parent ast.Node, hang string) {
	for i, n := range childrenOf(parent) {
		switch n := n.(type) {
		case *ast.List:
			t.listStarted = t.listStarted && t.listDepth > 0
			t.listDepth++
			t.protectBlocks(n, "")
			t.listDepth--
		case *ast.ListItem:
			t.protectBlocks(n, itemIndent(parent, i))
		case *ast.Blockquote:
			t.protectBlocks(n, "")
			if hang != "" {
				indentBlock(n)
			}
		default:
			t.protectLeaf(n, hang)
		}
	}
}

// indentBlock puts n into a definition list, which is a block that glamour only indents.
func indentBlock(n ast.Node) {
	parent, wrapper := n.Parent(), gfm.NewDefinitionList(0, nil)
	parent.ReplaceChild(parent, n, wrapper)
	wrapper.AppendChild(wrapper, n)
}

func itemIndent(list ast.Node, index int) string {
	if list, ok := list.(*ast.List); ok && list.IsOrdered() {
		return strings.Repeat(" ", len(strconv.Itoa(list.Start+index)+". "))
	}
	return "  "
}

// protectLeaf prepares a block that holds no other blocks.
func (t *markdownTree) protectLeaf(n ast.Node, hang string) {
	parent, start := n.Parent(), textMark
	if t.listDepth > 0 && t.listStarted {
		start += tightMark
	}
	t.listStarted = t.listDepth > 0
	if hang != "" && n.PreviousSibling() != nil {
		start = "\n" + hang + start // glamour runs an item's paragraphs together
	}
	isProse := n.Kind() == ast.KindParagraph || n.Kind() == ast.KindTextBlock ||
		n.Kind() == ast.KindHeading && hang == ""
	if !isProse || t.holdsHTML(n) {
		paragraph := ast.NewParagraph()
		paragraph.AppendChild(paragraph, t.newText(start+t.insert(n)))
		parent.ReplaceChild(parent, n, paragraph)
		return
	}
	t.protectInlines(n, "\n"+hang+textMark)
	if first := n.FirstChild(); first != nil {
		n.InsertBefore(n, first, t.newText(start))
	}
}

func (t *markdownTree) protectInlines(parent ast.Node, lineBreak string) {
	for _, n := range childrenOf(parent) {
		var replacement string
		switch n := n.(type) {
		case *ast.Emphasis, *ast.CodeSpan, *gfm.Strikethrough:
			t.protectInlines(n, lineBreak)
			continue
		case *ast.Text:
			replacement = protectText(t.decode(n))
			if n.SoftLineBreak() || n.HardLineBreak() {
				replacement += lineBreak
			}
		case *ast.RawHTML:
			if raw := rawHTML(n, t.source); !strings.HasPrefix(raw, "<!--") {
				replacement = protectText(strings.ReplaceAll(raw, "\n", " ")) // no tag, as in List<String>
			}
		case *gfm.TaskCheckBox:
			// Glamour's own box would take the place of an item's number.
			replacement = checkboxText(n.IsChecked)
		default:
			replacement = t.insert(n)
		}
		parent.ReplaceChild(parent, n, t.newText(replacement))
	}
}

// decode undoes escapes and entities by Markdown's rules, under which &copy=2 is no entity.
func (t *markdownTree) decode(n *ast.Text) string {
	if n.IsRaw() {
		return strings.ReplaceAll(string(n.Value(t.source)), "\n", " ")
	}
	var encoded strings.Builder
	out := bufio.NewWriterSize(&encoded, n.Segment.Len()+1)
	goldhtml.DefaultWriter.Write(out, n.Value(t.source))
	_ = out.Flush() // a Builder cannot fail
	return html.UnescapeString(encoded.String())
}

var glamourEscaper = strings.NewReplacer("&", "&amp;", `\`, backslashMark)

// protectText returns what glamour, which decodes entities and escapes again, turns back into s.
func protectText(s string) string {
	return glamourEscaper.Replace(escape.Text(strings.ReplaceAll(s, "\t", " ")))
}

func (t *markdownTree) newText(s string) *ast.Text {
	start := len(t.source)
	t.source = append(t.source, s...)
	return ast.NewTextSegment(text.NewSegment(start, len(t.source)))
}

// holdsHTML reports whether prose has tags, which can open and close anywhere in it.
func (t *markdownTree) holdsHTML(n ast.Node) bool {
	if raw, ok := n.(*ast.RawHTML); ok {
		return startsWithKnownTag(rawHTML(raw, t.source))
	}
	return slices.ContainsFunc(childrenOf(n), t.holdsHTML)
}

package richtext

import (
	"strings"

	glamour "github.com/charmbracelet/glamour/ansi"
	"github.com/muesli/termenv"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

// Markdown renders a GitHub-flavoured document. As in a comment there, every
// line end is a break. What is too large or too complex to format is shown as
// plain text, after a note that says so.
func (o Options) Markdown(source string) []styled.Line {
	blocks, err := newDocument(o).markdown(source)
	if err != nil {
		lines, _ := rawtext.Text(source, o.Width).Lines(0)
		return append(rawtext.FallbackNote(err).Wrap(o.Width), lines...)
	}
	return blocks.layout(room{width: max(o.Width, 0)})
}

// markdown parses source, protects the tree from what glamour gets wrong, has
// glamour draw it, and reduces the output to blocks.
func (d *document) markdown(source string) (stack, error) {
	if len(source) > MaxMarkdownBytes {
		return nil, errMarkdownTooLarge
	}
	// Without a final line end the parser writes one past the source, over what the tree adds there.
	source = showNULs(strings.TrimSuffix(strings.ReplaceAll(source, "\r\n", "\n"), "\n")) + "\n"
	if isCostlyToParse(source) {
		return nil, errTooComplex
	}
	tree := markdownTree{document: d, source: []byte(source), gfm: newGFM()}
	root := tree.gfm.Parser().Parse(text.NewReader(tree.source))
	if glamourCost(root, 0) > maxGlamourCost {
		return nil, errTooComplex
	}
	tree.protectBlocks(root, "")
	if tree.err != nil {
		return nil, tree.err
	}
	// Glamour's wrapping overflows, so it gets no width. With the style and the
	// profile given, it asks the terminal nothing.
	ansi := glamour.NewRenderer(glamour.Options{Styles: glamourStyles(), ColorProfile: termenv.ANSI256})
	var output strings.Builder
	glamourRenderer := renderer.NewRenderer(renderer.WithNodeRenderers(util.Prioritized(ansi, 0)))
	if err := glamourRenderer.Render(&output, tree.source, root); err != nil {
		return nil, err
	}
	return reduceGlamour(output.String(), tree.inserts), nil
}

func newGFM() goldmark.Markdown {
	return goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(htmlOptions()...))
}

// childrenOf returns a list that stays the same while the tree is changed.
func childrenOf(n ast.Node) []ast.Node {
	var children []ast.Node
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		children = append(children, child)
	}
	return children
}

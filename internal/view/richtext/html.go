package richtext

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

const (
	maxNesting   = 256
	maxRichBytes = 512 << 10
	// maxReopenCost bounds what reopenCost estimates, at some tens of megabytes.
	maxReopenCost = 500_000
)

var (
	errTooDeep    = fmt.Errorf("nested more than %d levels deep", maxNesting)
	errTooLarge   = fmt.Errorf("larger than %d KiB", maxRichBytes>>10)
	errTooTangled = errors.New("too many unclosed tags")
)

// Options say how HTML and Markdown are drawn.
type Options struct {
	// BaseURL is what relative links are resolved against.
	BaseURL string
	// Width is what the text must fit. 0 or less never wraps.
	Width int
	// ShortURLs shows long addresses as [ShortURL] does. They still link to the whole.
	ShortURLs bool
}

// HTML is [Options.HTML] with whole addresses.
func HTML(markup, baseURL string, width int) []styled.Line {
	return Options{BaseURL: baseURL, Width: width}.HTML(markup)
}

// HTML renders rich text. Markup that is too deep or too large to format is
// shown as plain text, after a note that says so.
func (o Options) HTML(markup string) []styled.Line {
	markup = showNULs(markup)
	root, err := parseHTML(markup)
	if err != nil {
		return styled.WrapAll(append([]styled.Line{rawtext.FallbackNote(err)}, plainText(markup)...), o.Width)
	}
	return newDocument(o).convert(root, format{}).layout(room{width: max(o.Width, 0)})
}

// showNULs escapes what a parser would drop or replace without a trace.
func showNULs(text string) string {
	return strings.ReplaceAll(text, "\x00", escape.Text("\x00"))
}

// parseHTML returns a tree that is safe to walk recursively.
func parseHTML(markup string) (*html.Node, error) {
	if len(markup) > maxRichBytes {
		return nil, errTooLarge
	}
	if reopenCost(markup) > maxReopenCost {
		return nil, errTooTangled
	}
	root := &html.Node{Type: html.ElementNode, Data: "div", DataAtom: atom.Div}
	nodes, err := html.ParseFragmentWithOptions(strings.NewReader(markup), root, html.ParseOptionEnableScripting(false))
	if err != nil {
		// Reading a string cannot fail, so this is the parser's own limit on depth.
		return nil, errTooDeep
	}
	for _, node := range nodes {
		root.AppendChild(node)
	}
	if deeperThan(root, maxNesting) {
		return nil, errTooDeep
	}
	return root, nil
}

func deeperThan(n *html.Node, levels int) bool {
	for child := range n.ChildNodes() {
		if child.Type == html.ElementNode && (levels == 0 || deeperThan(child, levels-1)) {
			return true
		}
	}
	return false
}

// reopenedTags are those that the parser copies into every later paragraph
// until they are closed.
var reopenedTags = []atom.Atom{
	atom.A, atom.B, atom.Big, atom.Code, atom.Em, atom.Font, atom.I, atom.Nobr,
	atom.S, atom.Small, atom.Strike, atom.Strong, atom.Tt, atom.U,
}

var voidTags = []atom.Atom{atom.Br, atom.Hr, atom.Img, atom.Input, atom.Source, atom.Wbr}

// reopenCost gives an upper bound on how much the parser will copy, since a few
// kilobytes of unclosed tags can grow into gigabytes of tree.
func reopenCost(markup string) int {
	type openTag struct {
		tag    atom.Atom
		weight int
	}
	const bytesPerWeight = 32
	var open []openTag
	cost, weight, foreign := 0, 0, false
	tokens := html.NewTokenizer(strings.NewReader(markup))
	for kind := tokens.Next(); kind != html.ErrorToken && cost <= maxReopenCost; kind = tokens.Next() {
		size := len(tokens.Raw())
		name, _ := tokens.TagName()
		tag := atom.Lookup(name)
		foreign = foreign || tag == atom.Svg || tag == atom.Math
		if foreign || tag == atom.Noscript {
			tokens.NextIsNotRawText() // as the parser reads what follows
		}
		switch {
		case kind == html.EndTagToken:
			if last := len(open) - 1; last >= 0 && open[last].tag == tag {
				open, weight = open[:last], weight-open[last].weight
			}
		case slices.Contains(reopenedTags, tag):
			open = append(open, openTag{tag, 1 + size/bytesPerWeight})
			weight += open[len(open)-1].weight
		case name != nil && !slices.Contains(voidTags, tag):
			open = append(open, openTag{tag: tag})
		}
		cost += weight
	}
	return cost
}

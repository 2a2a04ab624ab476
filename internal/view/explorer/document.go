package explorer

import (
	"errors"
	"math"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

var errNotJSON = errors.New("not valid JSON, or nested too deep")

// Document is JSON with an index of the lines that it has when indented. It
// never changes, so goroutines may share it.
//
// There is no tree, since a node for each of millions of values would take many
// times the body's size. A line is known by the offset of its first token.
type Document struct {
	text    string
	tokens  bitset // where each token and each run of white space starts, and the text's end
	lines   bitset
	openers bitset // the lines that open a container which is not empty
	closers bitset // the lines that close one
	blocks  []block
	root    int
	inlays  []inlay // in the order of their starts
}

// blockSize is how many bytes of text one block sums up.
const blockSize = 2048

// block lets a walk skip text in which every line is deeper than it looks for.
type block struct {
	startDepth int // how many containers are open where it starts
	minDepth   int // the depth of its shallowest line
	minValues  int // how many values start at that depth
}

// Parse checks and indexes text. JSON that a string holds becomes part of the document; without any, text is
// not copied. Parse reads all of the text, so a UI should call it in the background.
func Parse(text string) (*Document, error) {
	doc, deepest, mayEmbed := index(text)
	if deepest > jsontext.MaxDepth || !gjson.Valid(text) {
		return nil, errNotJSON
	}
	var x expander
	if mayEmbed {
		x.write(text, jsontext.MaxLayers)
	}
	if len(x.inlays) > 0 {
		doc, _, _ = index(x.text.String())
		doc.inlays = x.inlays
	}
	return doc, nil
}

// index takes text to be valid. It also reports whether a string starts as one that holds JSON does.
func index(text string) (d *Document, deepest int, mayEmbed bool) {
	size := len(text)
	d = &Document{
		text: text, tokens: newBitset(size), lines: newBitset(size), openers: newBitset(size), closers: newBitset(size),
		blocks: make([]block, 0, size/blockSize+1), root: size - len(jsontext.SkipSpace(text)),
	}
	d.tokens.add(0)
	d.tokens.add(size)
	previous, line, depth := ",", 0, 0
	for at, token := range jsontext.Tokens(text) {
		d.tokens.add(at)
		d.tokens.add(at + len(token))
		if jsontext.BreaksLine(previous, token) {
			if jsontext.Opens(previous) {
				d.openers.add(line)
				depth++
			}
			line, deepest = at, max(deepest, depth)
			depth = d.addLine(line, depth, jsontext.Closes(token))
		}
		previous, mayEmbed = token, mayEmbed || token[0] == '"' && jsontext.MayEmbed(token)
	}
	return d, deepest, mayEmbed
}

// addLine is given how many containers are open before a line, and returns the line's own depth.
func (d *Document) addLine(line, depth int, closes bool) int {
	for len(d.blocks) <= line/blockSize {
		d.blocks = append(d.blocks, block{startDepth: depth, minDepth: math.MaxInt})
	}
	d.lines.add(line)
	values := 1
	if closes {
		d.closers.add(line)
		depth, values = depth-1, 0
	}
	switch b := &d.blocks[line/blockSize]; {
	case depth < b.minDepth:
		b.minDepth, b.minValues = depth, values
	case depth == b.minDepth:
		b.minValues += values
	}
	return depth
}

// Size returns the length of the text in bytes.
func (d *Document) Size() int { return len(d.text) }

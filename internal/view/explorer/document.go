package explorer

import (
	"errors"
	"math"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// ErrNotJSON is what [Parse] returns for any text that is not one JSON value.
var ErrNotJSON = errors.New("not valid JSON")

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
// not copied. Parse reads all of the text, so a UI should call it in the background. Nesting has no limit.
func Parse(text string) (*Document, error) {
	p, err := index(text)
	if err != nil || !p.mayEmbed {
		return p.Document, err
	}
	var x expander
	if x.write(text, jsontext.MaxLayers); len(x.inlays) == 0 {
		return p.Document, nil
	}
	if p, err = index(x.text.String()); err == nil {
		p.inlays = x.inlays
	}
	return p.Document, err
}

func index(text string) (parser, error) {
	size := len(text)
	p := parser{inObject: newBitset(size), Document: &Document{
		text: text, tokens: newBitset(size), lines: newBitset(size), openers: newBitset(size), closers: newBitset(size),
		blocks: make([]block, 0, size/blockSize+1),
	}}
	p.tokens.add(size)
	p.skipSpace()
	p.root = p.at
	if !p.readAll() {
		return parser{}, ErrNotJSON
	}
	return p, nil
}

// Size returns the length of the text in bytes.
func (d *Document) Size() int { return len(d.text) }

// parser does not recurse, as the libraries do, so that no nesting overflows the stack.
type parser struct {
	*Document
	at, depth int
	inObject  bitset // by depth: whether the open container is an object
	mayEmbed  bool   // a string starts as one that holds JSON does
}

func (p *parser) readAll() bool {
	for {
		depth := p.depth
		if !p.readLine() {
			return false
		}
		if p.depth > depth {
			continue
		}
		for p.depth > 0 && !p.accept(',') {
			if !p.readCloser() {
				return false
			}
		}
		if p.depth == 0 {
			return p.at == len(p.text)
		}
	}
}

// readLine reads a key if one is due, and then a scalar, an empty container or an opening bracket.
func (p *parser) readLine() bool {
	line := p.at
	p.addLine(line, 1)
	if p.inObject.has(p.depth) {
		if !strings.HasPrefix(p.text[p.at:], `"`) || !p.readScalar() || !p.accept(':') {
			return false
		}
	}
	isObject := p.accept('{')
	if !isObject && !p.accept('[') {
		return p.readScalar()
	}
	if !p.accept(closingBracket(isObject)) {
		p.openers.add(line)
		p.depth++
		p.inObject.set(p.depth, isObject)
	}
	return true
}

func (p *parser) readCloser() bool {
	line := p.at
	if !p.accept(closingBracket(p.inObject.has(p.depth))) {
		return false
	}
	p.startBlocks(line)
	p.depth--
	p.closers.add(line)
	p.addLine(line, 0)
	return true
}

func closingBracket(isObject bool) byte {
	if isObject {
		return '}'
	}
	return ']'
}

func (p *parser) startBlocks(upTo int) {
	for len(p.blocks) <= upTo/blockSize {
		p.blocks = append(p.blocks, block{startDepth: p.depth, minDepth: math.MaxInt})
	}
}

func (p *parser) addLine(line, values int) {
	p.lines.add(line)
	p.startBlocks(line)
	switch b := &p.blocks[line/blockSize]; {
	case p.depth < b.minDepth:
		b.minDepth, b.minValues = p.depth, values
	case p.depth == b.minDepth:
		b.minValues += values
	}
}

func (p *parser) readScalar() bool {
	token := jsontext.Token(p.text[p.at:])
	p.advance(len(token))
	p.mayEmbed = p.mayEmbed || jsontext.MayEmbed(token)
	return gjson.Valid(token)
}

func (p *parser) accept(punctuation byte) bool {
	found := p.at < len(p.text) && p.text[p.at] == punctuation
	if found {
		p.advance(1)
	}
	return found
}

func (p *parser) advance(tokenSize int) {
	p.tokens.add(p.at)
	p.at += tokenSize
	p.skipSpace()
}

func (p *parser) skipSpace() {
	p.tokens.add(p.at)
	for p.at < len(p.text) && jsontext.IsSpace(p.text[p.at]) {
		p.at++
	}
}

package richtext

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// document is what all the parts of one piece of rich text share.
type document struct {
	base      *url.URL
	shortURLs bool
	syntax    syntaxStyler
}

func newDocument(o Options) *document {
	return &document{base: parseBase(o.BaseURL), shortURLs: o.ShortURLs}
}

// convert returns the children of n as blocks.
func (d *document) convert(n *html.Node, in format) stack {
	f := flow{document: d}
	f.children(n, in)
	return f.finish()
}

// format is what a node inherits from the elements around it.
type format struct {
	style     styled.Style
	code      bool
	link      string
	heading   int
	listDepth int
}

// run is a piece of prose in one format, not yet escaped.
type run struct {
	format
	text []byte
}

// flow gathers text into lines and blocks, and folds white space as a browser does.
type flow struct {
	*document
	blocks stack
	line   []run
	// space is the format of a space that is due if more text follows on the line.
	space *format
	// afterMention keeps the next word from running into a name.
	afterMention bool
	// gap is set when an empty line is due before the next block.
	gap bool
}

// text adds the author's text.
func (f *flow) text(s string, in format) {
	if strings.TrimLeft(s, collapsible) != s {
		f.separate(in)
	}
	f.write(collapseSpace(s), in)
	if strings.TrimRight(s, collapsible) != s {
		f.separate(in)
	}
}

// separate asks for one space before whatever follows on this line.
func (f *flow) separate(in format) {
	if f.space == nil {
		f.space = &in
	}
}

// write adds s as it is, after any space that is due.
func (f *flow) write(s string, in format) {
	if s == "" {
		return
	}
	if first, _ := utf8.DecodeRuneInString(s); f.afterMention && isWordCharacter(first) {
		f.separate(in)
	}
	if f.space != nil && len(f.line) > 0 {
		f.extendLine(" ", *f.space)
	}
	f.extendLine(s, in)
	f.space, f.afterMention = nil, false
}

func (f *flow) extendLine(s string, in format) {
	if len(f.line) == 0 || f.line[len(f.line)-1].format != in {
		f.line = append(f.line, run{format: in})
	}
	last := &f.line[len(f.line)-1]
	last.text = append(last.text, s...)
}

func (f *flow) endsInWord() bool {
	if len(f.line) == 0 {
		return false
	}
	last, _ := utf8.DecodeLastRune(f.line[len(f.line)-1].text)
	return isWordCharacter(last)
}

func isWordCharacter(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r)
}

func (f *flow) endLine() {
	if line := f.line; len(line) > 0 {
		f.line = nil
		f.add(prose(styleRuns(line)))
	}
}

// lineBreak ends the line. Breaks in a row leave one empty line.
func (f *flow) lineBreak() {
	if len(f.line) == 0 {
		f.gap = true
	}
	f.endLine()
}

// endParagraph ends the line and asks for an empty one before whatever follows.
func (f *flow) endParagraph() {
	f.endLine()
	f.gap = true
}

func (f *flow) add(b block) {
	f.endLine()
	if f.gap && len(f.blocks) > 0 {
		f.blocks = append(f.blocks, gap{})
	}
	f.blocks, f.gap = append(f.blocks, b), false
}

// addApart adds a block with an empty line on either side.
func (f *flow) addApart(b block) {
	f.endParagraph()
	f.add(b)
	f.endParagraph()
}

func (f *flow) finish() stack {
	f.endLine()
	return f.blocks
}

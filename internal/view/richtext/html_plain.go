package richtext

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// maxPlainLines bounds the memory that tiny paragraphs cost. The text after
// them runs on as one.
const maxPlainLines = 100_000

// plainText returns the visible text of markup, a line for each block. It
// builds no tree, so its work is linear whatever the nesting.
func plainText(markup string) []styled.Line {
	var lines []styled.Line
	var text strings.Builder
	endLine := func() {
		if line := collapseSpace(text.String()); line != "" {
			lines = append(lines, styled.Line{styled.Plain(line)})
		}
		text.Reset()
	}
	hidden := false
	tokens := html.NewTokenizer(strings.NewReader(markup))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if kind == html.TextToken {
			if !hidden {
				text.Write(tokens.Text())
			}
			continue
		}
		name, _ := tokens.TagName()
		tag := atom.Lookup(name)
		hidden = kind != html.EndTagToken && isHidden(tag)
		switch {
		case tag == atom.Noscript:
			tokens.NextIsNotRawText()
		case !startsLine(tag):
		case len(lines) < maxPlainLines:
			endLine()
		default:
			text.WriteByte(' ')
		}
	}
	endLine()
	return lines
}

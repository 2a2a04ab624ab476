package rawtext

import (
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// XMLChunks indents XML. It changes only the white space between tags and
// checks nothing, so a malformed document is shown whole too.
func XMLChunks(text string, width int) Chunks {
	chunk := func(text string, depth int) Chunk {
		return func() []styled.Line { return xmlLines(text, depth, width) }
	}
	return func(yield func(Chunk) bool) {
		start, startDepth := 0, 0
		for end, depth := 0, 0; end < len(text); {
			row, kind := firstXMLRow(text[end:])
			end += len(row)
			_, depth = kind.depths(depth)
			var more bool
			switch {
			case len(row) > maxRecordBytes && width > 0:
				more = yield(chunk(text[start:end-len(row)], startDepth)) && TextChunks(row, width).yieldTo(yield)
			case end-start >= chunkBytes || end == len(text):
				more = yield(chunk(text[start:end], startDepth))
			default:
				continue
			}
			if !more {
				return
			}
			start, startDepth = end, depth
		}
	}
}

func xmlLines(text string, depth, width int) []styled.Line {
	p := page{width: width}
	for text != "" {
		row, kind := firstXMLRow(text)
		text = text[len(row):]
		var level int
		level, depth = kind.depths(depth)
		row = strings.Trim(row, " \t\r\n")
		if row != "" {
			p.indent(min(level, maxIndents))
			p.writeXML(row)
			p.endLine()
		}
	}
	return p.rows
}

func (p *page) writeXML(row string) {
	for row != "" {
		token, kind := firstXMLToken(row)
		row = row[len(token):]
		switch kind {
		case xmlText:
			p.writeLines(styled.Normal, token)
		case xmlNote:
			p.writeLines(styled.Quiet, token)
		default:
			p.writeTag(token)
		}
	}
}

// firstXMLRow returns what goes on one line: a token, or an element that holds only text.
func firstXMLRow(text string) (string, xmlKind) {
	first, kind := firstXMLToken(text)
	if kind != xmlOpen {
		return first, kind
	}
	for end := len(first); end < len(text); {
		token, next := firstXMLToken(text[end:])
		end += len(token)
		if next == xmlClose {
			return text[:end], xmlWhole
		}
		if next != xmlText {
			break
		}
	}
	return first, kind
}

package rawtext

import (
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// XML indents XML. It changes only the white space between tags and
// checks nothing, so a malformed document is shown whole too.
func XML(text string, width int) Chunks {
	return format{cut: cutXML, write: (*page).writeXML}.chunks(text, width)
}

func (p *page) writeXML(row string, depth int) {
	const maxIndents = 24 // for when there is no width to run out of
	if row = strings.Trim(row, " \t\r\n"); row != "" {
		p.indent(min(depth, maxIndents))
	}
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

// cutXML takes a token for a record, or an element that holds only text.
func cutXML(text string) (size, deeper int) {
	first, kind := firstXMLToken(text)
	if kind == xmlClose {
		return len(first), -1
	} else if kind != xmlOpen {
		return len(first), 0
	}
	for end, next := len(first), xmlText; end < len(text) && next == xmlText; {
		var token string
		token, next = firstXMLToken(text[end:])
		if end += len(token); next == xmlClose {
			return end, 0
		}
	}
	return len(first), 1
}

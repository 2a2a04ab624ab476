package rawtext

import (
	"strconv"
	"strings"

	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// FormChunks shows the decoded names and values of a URL-encoded body in the
// order they were sent, and indents a value that is JSON.
func FormChunks(text string, width int) Chunks {
	return splitRecords(text, "&", width, (*page).writePair, func(pair string) Chunks {
		name, value, hasValue := strings.Cut(pair, "=")
		if hasValue {
			name += " = "
		}
		// Escaping first keeps line ends as escapes, as in writePair.
		return TextChunks(escape.Text(decodeForm(name)+decodeForm(value)), width)
	})
}

func (p *page) writePair(pair string) {
	name, value, hasValue := strings.Cut(pair, "=")
	p.hang = indentStep
	p.write(keyStyle, decodeForm(name))
	if hasValue {
		p.write(styled.Quiet, " = ")
	}
	value = decodeForm(value)
	if start := skipJSONSpace(value); strings.IndexAny(start, "{[") == 0 && p.checkJSON(value) == nil {
		p.writeJSON(value)
	} else {
		// Line ends stay escapes, so that a value cannot pass for another pair.
		p.write(styled.Style{}, value)
	}
	p.endLine()
}

// decodeForm keeps a percent sign that starts no escape, where
// url.QueryUnescape would give up on the whole value.
func decodeForm(text string) string {
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '+' {
			c = ' '
		} else if c == '%' && i+2 < len(text) {
			if decoded, err := strconv.ParseUint(text[i+1:i+3], 16, 8); err == nil {
				c, i = byte(decoded), i+2
			}
		}
		out = append(out, c)
	}
	return string(out)
}

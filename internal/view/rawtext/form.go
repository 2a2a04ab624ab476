package rawtext

import (
	"iter"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// FormChunks shows the decoded names and values of a URL-encoded body in the
// order they were sent, and indents a value that is JSON.
func FormChunks(text string, width int) Chunks {
	return records(formPairs).chunks(text, width, (*page).writePair, func(pair string) Chunks {
		name, equals, value := decodePair(pair)
		// Escaping first keeps line ends as escapes, as in writePair.
		return TextChunks(escape.Text(name+equals+value), width)
	})
}

func formPairs(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for field := range payload.FormFields(text) {
			if !yield(field.Start, text[field.Start:field.End]) {
				return
			}
		}
	}
}

func decodePair(pair string) (name, equals, value string) {
	for field := range payload.FormFields(pair) {
		if name, value = field.Name, field.Value(); field.HasValue {
			equals = " = "
		}
	}
	return name, equals, value
}

func (p *page) writePair(pair string) {
	name, equals, value := decodePair(pair)
	p.hang = indentStep
	p.write(keyStyle, name)
	p.write(styled.Quiet, equals)
	if jsontext.IsDocument(value) {
		p.writeJSON(value)
	} else {
		// Line ends stay escapes, so that a value cannot pass for another pair.
		p.write(styled.Style{}, value)
	}
	p.endLine()
}

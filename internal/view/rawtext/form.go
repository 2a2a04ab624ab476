package rawtext

import (
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// Form shows the decoded names and values of a URL-encoded body in the
// order they were sent, and indents a value that is JSON.
func Form(text string, width int) Chunks {
	return format{cut: cutField, write: (*page).writeField, plain: func(record string) string {
		name, equals, value := decodeField(record)
		return escape.Text(name + equals + value) // line ends stay escapes, as in writeField
	}}.chunks(text, width)
}

func cutField(text string) (size, deeper int) {
	for field := range payload.FormFields(text) {
		return field.End, 0
	}
	return len(text), 0
}

func decodeField(record string) (name, equals, value string) {
	for field := range payload.FormFields(record) {
		if name, value = field.Name, field.Value(); field.HasValue {
			equals = " = "
		}
	}
	return name, equals, value
}

func (p *page) writeField(record string, _ int) {
	name, equals, value := decodeField(record)
	p.hang = indentStep
	p.write(KeyStyle, name)
	p.write(styled.Quiet, equals)
	if jsontext.IsDocument(value) {
		jsonFormat.writeAll(p, value, 0)
	} else {
		// Line ends stay escapes, so that a value cannot pass for another field.
		p.write(styled.Normal, value)
	}
}

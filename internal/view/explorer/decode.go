package explorer

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

// A string is decoded within one key press, so only the start of a huge one is.
const (
	maxDecodedSize = 256 << 10
	maxDecodedRows = 2000
)

// CanDecode reports whether the cursor is on a string that reads better
// decoded: one that holds HTML, JSON or escapes. [Explorer.Toggle] decodes it.
func (e *Explorer) CanDecode() bool { return e.doc.canDecode(e.cursor.line) }

// IsDecoded reports whether the cursor is on a string that is shown decoded.
func (e *Explorer) IsDecoded() bool { return e.decoded[e.cursor.line] }

func (d *Document) canDecode(line int) bool {
	_, value := d.keyAndValue(line)
	raw := d.slice(value)[:min(value.size(), maxDecodedSize)]
	if raw[0] != '"' {
		return false
	}
	return strings.Contains(raw, `\`) || kindOf(gjson.Parse(raw).Str) != "text"
}

func kindOf(text string) string {
	switch kind := payload.Decode(nil, []byte(text)).Kind; {
	case kind == payload.JSON:
		return "JSON"
	case kind == payload.HTML, strings.HasPrefix(text, "<") && strings.Contains(text, "</"):
		return "HTML"
	}
	return "text"
}

// decode returns what stands in for a line's string, and the rows that go below it.
func (d *Document) decode(line, indent, width int) (label styled.Span, rows []styled.Line) {
	_, value := d.keyAndValue(line)
	text := gjson.Parse(d.slice(value)[:min(value.size(), maxDecodedSize)]).Str
	kind, show := kindOf(text), rawtext.Text
	switch kind {
	case "JSON":
		show = rawtext.JSON
	case "HTML":
		show = rawtext.Source
	}
	// The bar keeps what a string holds from passing for the document's own lines.
	margin := styled.Line{styled.Spaces(indent), styled.Quiet.Text("│ ")}
	room := max(width-margin.Width(), styled.WidestGrapheme)
	rows, cut := show(text, room, maxDecodedRows)
	if cut || value.size() > maxDecodedSize {
		note := styled.Warning.Text("Only the start is decoded. Fold it to read all of it as sent.")
		rows = append(rows, styled.Line{note}.Wrap(room)...)
	}
	for i, row := range rows {
		rows[i] = slices.Concat(margin, row)
	}
	return styled.Style{Color: styled.Muted, Italic: true}.Text(kind + ", decoded"), rows
}

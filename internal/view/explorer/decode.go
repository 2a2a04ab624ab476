package explorer

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

const (
	// sniffedSize is how much of a string is read to tell what it holds.
	sniffedSize = 4 << 10
	// decodedPartSize is larger than partSize, because each decoded part starts a new row.
	decodedPartSize = 32 << 10
)

// CanDecode reports whether the cursor is on a string that reads better decoded:
// one that is cut short, or holds HTML or escapes. [Explorer.Toggle] decodes it.
func (e *Explorer) CanDecode() bool { return e.canDecode(e.cursor.line) }

// IsDecoded reports whether the cursor is on a string that is shown decoded.
func (e *Explorer) IsDecoded() bool { return e.decoded[e.cursor.line] }

func (e *Explorer) canDecode(line int) bool {
	_, value := e.doc.keyAndValue(line)
	token := e.doc.slice(value)
	return token[0] == '"' && (e.isLong(line) || strings.Contains(token, `\`) || holdsHTML(token))
}

func holdsHTML(token string) bool {
	text := decodePart(token, 0, sniffedSize)
	isHTML := payload.Decode(nil, []byte(text)).Kind == payload.HTML
	return isHTML || strings.HasPrefix(text, "<") && strings.Contains(text, "</")
}

// decodePart decodes about size bytes of a string token, from an offset.
func decodePart(token string, from, size int) string {
	cut := func(at int) int {
		if at >= len(token)-1 {
			return len(token) - 1
		}
		return max(jsontext.CharacterStart(token, at), 1)
	}
	return gjson.Parse(`"` + token[cut(from):cut(from+size)] + `"`).Str
}

// decodedLabel stands in for a string that is shown decoded.
func decodedLabel(token string) styled.Span {
	if holdsHTML(token) {
		return noteStyle.Text("HTML, decoded")
	}
	return noteStyle.Text("text, decoded")
}

// decodedRows returns one part of a string, decoded.
func decodedRows(token string, part, indent, width int) []styled.Line {
	show := rawtext.Text
	if holdsHTML(token) {
		show = rawtext.Source
	}
	// The bar keeps what a string holds from passing for the document's own lines.
	margin := styled.Line{styled.Spaces(indent), styled.Quiet.Text("│ ")}
	room := max(width-margin.Width(), styled.WidestGrapheme)
	rows, _ := show(decodePart(token, part*decodedPartSize, decodedPartSize), room).Lines(0)
	if len(rows) == 0 {
		return []styled.Line{margin}
	}
	for i, row := range rows {
		rows[i] = slices.Concat(margin, row)
	}
	return rows
}

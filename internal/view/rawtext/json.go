package rawtext

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// KeyStyle is the style of a JSON key, a form's name and a tag.
var KeyStyle = styled.Style{Color: styled.Blue}

var (
	stringStyle = styled.Style{Color: styled.Lime}

	errNotJSON = errors.New("not valid JSON")
	errTooDeep = fmt.Errorf("nested more than %d levels deep", jsontext.MaxDepth)
)

// TokenStyle returns the style of a JSON token that is not a key.
func TokenStyle(token string) styled.Style {
	switch token[0] {
	case '"':
		return stringStyle
	case 't', 'f', 'n':
		return styled.Style{Color: styled.Purple}
	case '{', '[', '}', ']', ',':
		return styled.Quiet
	}
	return styled.Style{Color: styled.Tan}
}

var jsonFormat = format{cut: cutJSON, write: (*page).writeJSON}

// JSON indents and colours text, and changes nothing but the space between its tokens.
// What is not valid JSON, or is nested too deep, is shown as by [Text] after a note.
func JSON(text string, width int) Chunks {
	if err := checkJSON(text); err != nil && text != "" {
		return Concat(Fixed(FallbackNote(err).Wrap(width)...), Text(text, width))
	}
	return jsonFormat.chunks(text, width)
}

func checkJSON(text string) error {
	switch {
	case jsontext.TooDeep(text):
		return errTooDeep
	case !gjson.Valid(text):
		return errNotJSON
	}
	return nil
}

// cutJSON takes one line of indented JSON for a record.
func cutJSON(text string) (size, deeper int) {
	previous := ""
	for at, token := range jsontext.Tokens(text) {
		switch {
		case previous == "" && jsontext.Closes(token):
			deeper = -1
		case !jsontext.BreaksLine(previous, token):
		case jsontext.Opens(previous):
			return at, 1
		default:
			return at, deeper
		}
		previous = token
	}
	return len(text), deeper
}

func (p *page) writeJSON(line string, depth int) {
	p.indent(depth)
	for at, token := range jsontext.Tokens(line) {
		switch {
		case token == ":":
			p.write(styled.Quiet, ": ")
		case jsontext.IsKey(line[at+len(token):]):
			p.write(KeyStyle, token)
		default:
			p.write(TokenStyle(token), token)
		}
	}
}

// JSONLines indents each line of text as a document of its own. A line that is not JSON is shown as it was sent.
func JSONLines(text string, width int) Chunks {
	return format{cut: cutJSONLine, write: (*page).writeJSONLine}.chunks(text, width)
}

func cutJSONLine(text string) (size, deeper int) {
	line, _, _ := strings.Cut(text, "\n")
	return min(len(line)+1, len(text)), 0
}

func (p *page) writeJSONLine(line string, _ int) {
	switch {
	case jsontext.SkipSpace(line) == "":
	case checkJSON(line) == nil:
		jsonFormat.writeAll(p, line, 0)
	default:
		p.hang = 0
		p.write(styled.Warning, strings.TrimRight(line, "\r\n"))
	}
}

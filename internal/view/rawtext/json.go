package rawtext

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// checkedBytes is how much of a body is checked when only its start is shown.
const checkedBytes = 1 << 20

var (
	keyStyle     = styled.Style{Color: styled.Blue}
	stringStyle  = styled.Style{Color: styled.Lime}
	numberStyle  = styled.Style{Color: styled.Tan}
	literalStyle = styled.Style{Color: styled.Purple}

	errNotJSON = errors.New("not valid JSON")
	errTooDeep = fmt.Errorf("nested more than %d levels deep", payload.MaxDepth)
)

// JSON indents and colours text, and changes nothing but the space between its
// tokens. What is not valid JSON, or is nested too deep, is shown as by [Text]
// after a note. Its limits are those of [Text].
func JSON(text string, width, maxLines int) (lines []styled.Line, cut bool) {
	p := page{width: width, maxLines: maxLines}
	if err := p.checkJSON(text); err == nil {
		p.writeJSON(text)
	} else if text != "" {
		p.line = FallbackNote(err)
		p.endLine()
		p.writeLines(styled.Style{}, text)
	}
	return p.finish()
}

// JSONChunks is [JSON] for a [Pager]. A document that is too large to indent in one go is shown as it was sent.
func JSONChunks(text string, width int) Chunks {
	if len(text) > maxRecordBytes && width > 0 {
		return TextChunks(text, width)
	}
	return func(yield func(Chunk) bool) {
		yield(func() []styled.Line { lines, _ := JSON(text, width, 0); return lines })
	}
}

func (p *page) checkJSON(text string) error {
	sample := text
	if p.maxLines > 0 {
		sample = text[:min(len(text), checkedBytes)]
	}
	if jsontext.TooDeep(sample) {
		return errTooDeep
	}
	if json.Valid([]byte(sample)) {
		return nil
	}
	if len(sample) < len(text) {
		err := json.NewDecoder(strings.NewReader(sample)).Decode(new(json.RawMessage))
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return nil // valid as far as the sample goes
		}
	}
	return errNotJSON
}

// writeJSON works token by token, and so needs no more than the start of text.
func (p *page) writeJSON(text string) {
	depth := 0
	p.hang = indentStep
	for text = jsontext.SkipSpace(text); text != "" && !p.cut; {
		token := jsontext.Token(text[:min(len(text)-1, p.capacity())+1])
		text = jsontext.SkipSpace(text[len(token):])
		switch token {
		case "{", "[":
			if strings.HasPrefix(text, "}") || strings.HasPrefix(text, "]") {
				p.write(styled.Quiet, token+text[:1])
				text = jsontext.SkipSpace(text[1:])
				continue
			}
			p.write(styled.Quiet, token)
			depth++
			p.startJSONLine(depth)
		case "}", "]":
			depth--
			p.startJSONLine(depth)
			p.write(styled.Quiet, token)
		case ",":
			p.write(styled.Quiet, token)
			p.startJSONLine(depth)
		case ":":
			p.write(styled.Quiet, ": ")
		default:
			p.write(valueStyle(token, text), token)
		}
	}
}

func (p *page) startJSONLine(depth int) {
	p.endLine()
	p.indent(depth)
}

// indent starts a line at this depth, and at most half way across.
func (p *page) indent(depth int) {
	indent := max(depth, 0) * indentStep
	if p.width > 0 {
		indent = min(indent, p.width/2)
	}
	p.write(styled.Style{}, strings.Repeat(" ", indent))
	p.hang = indent + indentStep
}

func valueStyle(token, rest string) styled.Style {
	switch {
	case strings.HasPrefix(rest, ":"):
		return keyStyle
	case token[0] == '"':
		return stringStyle
	case token == "true" || token == "false" || token == "null":
		return literalStyle
	}
	return numberStyle
}

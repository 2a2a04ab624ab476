package rawtext

import (
	"strings"

	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Source shows HTML as it was sent, with its tags, attribute values and
// comments coloured. Its limits are those of [Text].
func Source(text string, width, maxLines int) (lines []styled.Line, cut bool) {
	p := page{width: width, maxLines: maxLines}
	text, whole := p.visible(text)
	tokens := html.NewTokenizer(strings.NewReader(text))
	for kind := tokens.Next(); kind != html.ErrorToken && !p.cut; kind = tokens.Next() {
		token := text[:len(tokens.Raw())]
		text = text[len(token):]
		switch kind {
		case html.TextToken:
			p.writeLines(styled.Style{}, token)
		case html.CommentToken, html.DoctypeToken:
			p.writeLines(styled.Quiet, token)
		default:
			p.writeTag(token)
		}
	}
	p.writeLines(styled.Style{}, text) // a tag that never ends
	if !whole {
		p.stop()
	}
	return p.finish()
}

// SourceChunks is [Source] for a [Pager].
func SourceChunks(text string, width int) Chunks {
	return splitLines(text, width, Source)
}

func (p *page) writeTag(tag string) {
	for tag != "" && !p.cut {
		markup, rest, opened := strings.Cut(tag, `"`)
		value, rest, closed := strings.Cut(rest, `"`)
		if !opened || !closed {
			p.writeLines(keyStyle, tag)
			return
		}
		p.writeLines(keyStyle, markup)
		p.writeLines(stringStyle, `"`+value+`"`)
		tag = rest
	}
}

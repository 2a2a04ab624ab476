package rawtext

import (
	"strings"

	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Source shows HTML as it was sent, with its tags, attribute values and comments coloured.
func Source(text string, width int) Chunks {
	return format{cut: cutLines(width), write: (*page).writeHTML}.chunks(text, width)
}

func (p *page) writeHTML(text string, _ int) {
	tokens := html.NewTokenizer(strings.NewReader(text))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		token := text[:len(tokens.Raw())]
		text = text[len(token):]
		switch kind {
		case html.TextToken:
			p.writeLines(styled.Normal, token)
		case html.CommentToken, html.DoctypeToken:
			p.writeLines(styled.Quiet, token)
		default:
			p.writeTag(token)
		}
	}
	p.writeLines(styled.Normal, text) // a tag that never ends
}

func (p *page) writeTag(tag string) {
	for tag != "" {
		markup, rest, opened := strings.Cut(tag, `"`)
		value, rest, closed := strings.Cut(rest, `"`)
		if !opened || !closed {
			p.writeLines(KeyStyle, tag)
			return
		}
		p.writeLines(KeyStyle, markup)
		p.writeLines(stringStyle, `"`+value+`"`)
		tag = rest
	}
}

package detail

import (
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/rawtext"
	"github.com/fizztap/fizztap/internal/view/richtext"
)

func (p *page) section(s sender.Section) {
	p.heading(s.Heading)
	content := s.Content
	options := richtext.Options{BaseURL: p.Delivery.URL, Width: p.Width, ShortURLs: p.Capped}
	switch s.Format {
	case sender.RichText:
		p.formatted(content, cappedHTML, options.HTML)
	case sender.Markdown:
		p.formatted(content, richtext.MaxMarkdownBytes, options.Markdown)
	case sender.JSONText:
		p.body(rawtext.JSON(content, p.Width).Lines(p.maxLines()))
	case sender.PlainText:
		p.body(rawtext.Text(content, p.Width).Lines(p.maxLines()))
	}
}

// formatted draws HTML or Markdown, of which a capped view takes at most maxBytes.
func (p *page) formatted(content string, maxBytes int, draw func(string) []styled.Line) {
	cut := p.Capped && len(content) > maxBytes
	if cut {
		content = strings.ToValidUTF8(content[:maxBytes], "")
	}
	lines := draw(content)
	if p.Capped && len(lines) > cappedLines {
		lines, cut = lines[:cappedLines], true
	}
	p.body(lines, cut)
}

// bodySection shows the parts of a multipart body, or the start of a body that no sender's rules could read.
func (p *page) bodySection(o sender.Overview) {
	const startLines = 40
	body, original := p.message.Payload, p.Delivery.Body
	understood := len(o.Sections)+len(o.Facts) > 0 || body.Kind == payload.JSON
	switch {
	case body.Shape == payload.Multipart:
		p.heading("Parts")
		p.body(rawChunks(body, original, p.Width).Lines(p.maxLines()))
	case understood || len(original) == 0:
	case body.Kind == payload.HTML:
		p.section(sender.Section{Heading: "Body", Format: sender.RichText, Content: body.Text})
	default:
		p.heading("Body")
		p.body(rawChunks(body, original, p.Width).Lines(startLines))
	}
}

package detail

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/render"
	"github.com/fizztap/fizztap/internal/styled"
)

const sameMoment = 5 * time.Second

func (p *page) overview(ctx context.Context) {
	d, o := p.Delivery, p.message.Overview()
	p.text(styled.Strong, d.Summary)
	p.line(append(p.verdict(), styled.Quiet.Text(" · "+p.origin()))...)
	if d.Failed() {
		p.text(styled.Failure, d.Detail)
	}
	if d.DuplicateOf != 0 {
		p.text(styled.Warning, fmt.Sprintf("Duplicate of #%d, which came first with this id.", d.DuplicateOf))
	}
	p.payloadNotes()
	p.changes(ctx, o.State)
	p.gap()
	p.table(p.facts(o.Facts))
	for _, s := range o.Sections {
		p.gap()
		p.text(styled.Heading, s.Heading)
		p.section(s)
	}
	if kind := p.message.Payload.Kind; len(o.Sections)+len(o.Facts) == 0 && len(d.Body) > 0 && kind != payload.JSON {
		p.unknownBody()
	}
}

func (p *page) verdict() styled.Line {
	d := p.Delivery
	mark, style := Mark(d.Verdict)
	words := string(d.Verdict)
	switch {
	case d.Verdict == "":
		words = "not checked"
	case d.Reason != "":
		words += ": " + string(d.Reason)
	}
	line := styled.Line{style.Text(mark + " " + words)}
	if d.Source != "" {
		line = append(line, styled.Quiet.Text(" ("+d.Source+")"))
	}
	return line
}

func (p *page) origin() string {
	d := p.Delivery
	parts := []string{fmt.Sprintf("delivery %d", d.Seq)}
	for _, part := range []string{d.Provider, d.Action, d.Board} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	if d.Status != 200 || d.Failed() {
		parts = append(parts, fmt.Sprintf("answered %d", d.Status))
	}
	return strings.Join(parts, " · ")
}

func (p *page) facts(facts []provider.Fact) (t table) {
	d := p.Delivery
	for _, f := range facts {
		switch {
		case f.Time.Sub(d.ReceivedAt).Abs() < sameMoment: // "received" says it, and lines are scarce
		case !f.Time.IsZero():
			t.add(f.Label, localTime(f.Time))
		case f.Colour != "":
			t.add(f.Label, styled.Style{Color: styled.ColorNamed(f.Colour), Bold: true}.Text("● "+f.Value))
		default:
			t.add(f.Label, p.link(styled.Normal, f.Value))
		}
	}
	t.add("received", localTime(d.ReceivedAt))
	if d.App != delivery.NotForwarded {
		t.add("app", outcome(d.App))
	}
	if d.URL != "" {
		t.add("link", p.link(linkStyle, d.URL))
	}
	return t
}

func (p *page) section(s provider.Section) {
	content := s.Content
	options := render.Options{BaseURL: p.Delivery.URL, Width: p.Width, ShortURLs: p.Capped}
	switch s.Format {
	case provider.RichText:
		p.formatted(content, cappedHTML, options.HTML)
	case provider.Markdown:
		p.formatted(content, render.MaxMarkdownBytes, options.Markdown)
	case provider.JSONText:
		p.body(render.JSON(content, p.Width, p.maxLines()))
	case provider.PlainText:
		p.body(render.Text(content, p.Width, p.maxLines()))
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

// unknownBody shows the start of a body that no sender's rules could read.
func (p *page) unknownBody() {
	const enough = 40
	p.gap()
	p.text(styled.Heading, "Body")
	if body := p.message.Payload; body.Kind == payload.HTML {
		p.section(provider.Section{Format: provider.RichText, Content: body.Text})
	} else {
		p.body(rawLines(body, p.Delivery.Body, p.Width, enough))
	}
}

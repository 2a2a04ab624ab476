package detail

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/explorer"
	"github.com/fizztap/fizztap/internal/view/rawtext"
)

// What the UI draws of one body.
const (
	cappedLines = 5000
	cappedHTML  = 256 << 10
)

func (p *page) maxLines() int {
	if p.Capped {
		return cappedLines
	}
	return 0
}

// wholeBody is the Raw tab on screen: JSON to explore, or else pages of text.
func (p *page) wholeBody(ctx context.Context) Content {
	body := p.message.Payload
	onlyPayloadField := body.Kind == payload.Form && !strings.Contains(body.Text, "&")
	if body.Kind == payload.JSON && !body.TooDeep || onlyPayloadField {
		if doc, err := explorer.Parse(body.JSON().Raw); err == nil {
			p.Width = 0
			p.payloadNotes()
			if onlyPayloadField {
				p.text(styled.Warning, "Shown decoded from the form's only field, payload.")
			}
			return Content{JSON: doc, Notes: p.lines}
		}
	}
	p.bodyNotes()
	return Content{Pager: rawtext.NewPager(ctx, rawtext.Fixed(p.lines...), rawChunks(body, p.Delivery.Body, p.Width))}
}

// bodyNotes says why there is no body, or what was undone to read it.
func (p *page) bodyNotes() {
	d := p.Delivery
	switch {
	case d.Verdict == "":
		p.text(styled.Failure, d.Detail)
	case len(d.Body) == 0:
		p.text(styled.Quiet, "The body is empty.")
	}
	p.payloadNotes()
	p.gap()
}

func (p *page) payloadNotes() {
	for _, note := range p.message.Payload.Notes {
		p.text(styled.Warning, note)
	}
	if note := batchNote(p.message.Payload); note != "" {
		p.text(styled.Normal, note)
	}
}

// body adds lines. If they were cut, it says so below them, and also above, where no scrolling is needed.
func (p *page) body(lines []styled.Line, cut bool) {
	if !cut {
		p.lines = append(p.lines, lines...)
		return
	}
	where := fmt.Sprintf("run fizztap show %d --body", p.Delivery.Seq)
	if p.Capped {
		where = "open the Raw tab, or " + where
	}
	note := fmt.Sprintf("Only the start is shown. For all %s, %s", humanize.IBytes(uint64(len(p.Delivery.Body))), where)
	p.text(styled.Warning, note)
	p.lines = append(p.lines, lines...)
	p.text(styled.Warning, "… "+note)
}

func (p *page) headers() {
	d := p.Delivery
	p.line(styled.Strong.Text(d.Method+" "), styled.Normal.Text(delivery.Readable(d.Path)))
	origin := fmt.Sprintf("answered %d %s", d.Status, http.StatusText(d.Status))
	if d.Verdict == delivery.Fetched {
		origin = "fetched, and given the headers that Fizzy would send"
	}
	p.text(styled.Quiet, fmt.Sprintf("%d bytes of body · %s", len(d.Body), origin))
	p.gap()
	p.table(p.headerTable(d.Header))
}

func (p *page) headerTable(h http.Header) (t table) {
	h = p.Senders.MaskHeader(h)
	for _, name := range slices.Sorted(maps.Keys(h)) {
		for _, value := range h[name] {
			t = append(t, entry{styled.Accented.Text(name), styled.Line{styled.Normal.Text(value)}})
		}
	}
	return t
}

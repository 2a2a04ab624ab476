package detail

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/render"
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

func (p *page) raw() {
	d, body := p.Delivery, p.message.Payload
	switch {
	case d.Verdict == "":
		p.text(bad, d.Detail)
	case len(d.Body) == 0:
		p.text(muted, "The body is empty.")
	}
	for _, note := range body.Notes {
		p.text(warn, note)
	}
	p.gap()
	p.body(rawLines(body, d.Body, p.Width, p.maxLines()))
}

func rawLines(body payload.Payload, original []byte, width, maxLines int) (lines []render.Line, cut bool) {
	switch {
	case body.Kind == payload.Binary:
		return render.Hex(original, width, maxLines)
	case body.Kind == payload.JSON && !body.TooDeep:
		return render.JSON(body.Text, width, maxLines)
	case body.Kind == payload.Form:
		return render.Form(body.Text, width, maxLines)
	case body.Kind == payload.HTML:
		return render.Source(body.Text, width, maxLines)
	}
	return render.Text(body.Text, width, maxLines)
}

// body adds lines, and above them, where it is seen without scrolling, how to get what was cut.
func (p *page) body(lines []render.Line, cut bool) {
	note := fmt.Sprintf("Only the start is shown. For all %s: fizztap show %d --body", humanize.IBytes(uint64(len(p.Delivery.Body))), p.Delivery.Seq)
	if cut {
		p.text(warn, note)
	}
	if p.lines = append(p.lines, lines...); cut {
		p.text(warn, "… "+note)
	}
}

func (p *page) headers() {
	d := p.Delivery
	p.line(strong.Text(d.Method+" "), plain.Text(delivery.Readable(d.Path)))
	p.text(muted, fmt.Sprintf("%d bytes of body · answered %d %s", len(d.Body), d.Status, http.StatusText(d.Status)))
	p.gap()
	p.table(headerTable(d.Header))
}

func headerTable(h http.Header) (t table) {
	h = delivery.MaskHeader(h)
	for _, name := range slices.Sorted(maps.Keys(h)) {
		for _, value := range h[name] {
			t = append(t, entry{accent.Text(name), render.Line{plain.Text(value)}})
		}
	}
	return t
}

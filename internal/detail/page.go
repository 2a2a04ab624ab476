package detail

import (
	"time"

	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/render"
)

var (
	plain   = render.Style{}
	strong  = render.Style{Bold: true}
	muted   = render.Style{Color: render.Muted}
	accent  = render.Style{Color: render.Accent}
	heading = render.Style{Color: render.Accent, Bold: true}
	good    = render.Style{Color: render.Good}
	warn    = render.Style{Color: render.Warn}
	bad     = render.Style{Color: render.Bad}
)

// page collects the lines of one tab.
type page struct {
	View
	message *provider.Message
	lines   []render.Line
}

func (p *page) line(spans ...render.Span) {
	p.lines = append(p.lines, render.Line(spans).Wrap(p.Width)...)
}

func (p *page) text(style render.Style, text string) { p.line(style.Text(text)) }

// gap leaves one blank line, however often it is called.
func (p *page) gap() {
	if len(p.lines) > 0 && len(p.lines[len(p.lines)-1]) > 0 {
		p.lines = append(p.lines, nil)
	}
}

// table is labelled values.
type table []entry

type entry struct {
	label render.Span
	value render.Line
}

func (t *table) add(label string, value ...render.Span) {
	*t = append(*t, entry{muted.Text(label), value})
}

// table lines the values up, unless a long label would leave them no room.
func (p *page) table(t table) {
	const between = 2
	limit, widest := 28, 0
	if p.Width > 0 {
		limit = min(limit, p.Width*2/5)
	}
	for _, e := range t {
		if w := (render.Line{e.label}).Width(); w <= limit {
			widest = max(widest, w)
		}
	}
	for _, e := range t {
		label := render.Line{e.label}
		if label.Width() > widest {
			p.line(e.label)
			label = nil
		}
		p.lines = append(p.lines, render.Hang(label.Fit(widest+between), []render.Line{e.value}, p.Width)...)
	}
}

func localTime(t time.Time) render.Span {
	return plain.Text(t.Local().Format("2006-01-02 15:04:05 MST"))
}

func link(url string) render.Span {
	return render.Style{Color: render.Accent, Underline: true}.Link(url, url)
}

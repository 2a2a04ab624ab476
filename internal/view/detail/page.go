package detail

import (
	"time"

	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/richtext"
)

// page collects the lines of one tab.
type page struct {
	View
	message *sender.Message
	lines   []styled.Line
}

func (p *page) line(spans ...styled.Span) {
	p.lines = append(p.lines, styled.Line(spans).Wrap(p.Width)...)
}

func (p *page) text(style styled.Style, text string) { p.line(style.Text(text)) }

// gap leaves one blank line, however often it is called.
func (p *page) gap() {
	if len(p.lines) > 0 && len(p.lines[len(p.lines)-1]) > 0 {
		p.lines = append(p.lines, nil)
	}
}

func (p *page) heading(text string) {
	p.gap()
	p.text(styled.Heading, text)
}

// table is labelled values.
type table []entry

type entry struct {
	label styled.Span
	value styled.Line
}

func (t *table) add(label string, value ...styled.Span) {
	*t = append(*t, entry{styled.Quiet.Text(label), value})
}

// table lines the values up, unless a long label would leave them no room.
func (p *page) table(t table) {
	const between = 2
	limit, widest := 28, 0
	if p.Width > 0 {
		limit = min(limit, p.Width*2/5)
	}
	for _, e := range t {
		if w := (styled.Line{e.label}).Width(); w <= limit {
			widest = max(widest, w)
		}
	}
	for _, e := range t {
		label := styled.Line{e.label}
		if label.Width() > widest {
			p.line(e.label)
			label = nil
		}
		p.lines = append(p.lines, styled.Hang(label.Fit(widest+between), []styled.Line{e.value}, p.Width)...)
	}
}

func localTime(t time.Time) styled.Span {
	return styled.Normal.Text(t.Local().Format("2006-01-02 15:04:05 MST"))
}

var linkStyle = styled.Style{Color: styled.Accent, Underline: true}

// link makes a hyperlink of text that is an address, and shortens a long one on screen.
func (p *page) link(style styled.Style, text string) styled.Span {
	if p.Capped {
		return style.Link(richtext.ShortURL(text), text)
	}
	return style.Link(text, text)
}

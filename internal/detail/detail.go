// Package detail lays out one delivery, for the UI's detail pane and for show.
//
// [View.Lines] returns a whole tab. [View.Pager] returns the same tab for
// scrolling, and is how the UI reaches all of a large body that is not JSON:
//
//	pager := view.Pager(ctx, tab)           // in a tea.Cmd: it counts every line
//	matches := pager.Search(ctx, phrase)    // in a tea.Cmd too
//	lines := pager.Lines(top, top+height)   // builds only these; pager.Len() is the end
//	lines = styled.HighlightMatches(lines, top, matches, style)
package detail

import (
	"context"
	"fmt"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/render"
	"github.com/fizztap/fizztap/internal/styled"
)

// Tab is one way of looking at a delivery.
type Tab int

// The tabs.
const (
	Overview Tab = iota
	Raw
	Headers
	Signature
	App
)

// Tabs lists the tabs in order.
func Tabs() []Tab { return []Tab{Overview, Raw, Headers, Signature, App} }

func (t Tab) String() string { return [...]string{"Overview", "Raw", "Headers", "Signature", "App"}[t] }

// View is a delivery and the store that knows what came before it.
type View struct {
	Delivery *delivery.Delivery
	History  *history.Store
	Width    int  // 0 for no wrapping
	Capped   bool // for the screen: only the start of a large body, and long addresses shortened
}

// Lines lays out a tab.
func (v View) Lines(ctx context.Context, tab Tab) []styled.Line {
	p := &page{View: v, shown: tab}
	p.draw(func() { p.tab(ctx) })
	return p.lines
}

// Pager lays out a tab for scrolling. Its Raw tab holds all of a body that is
// not JSON, even in a capped view.
func (v View) Pager(ctx context.Context, tab Tab) *render.Pager {
	p := &page{View: v, shown: tab}
	var pager *render.Pager
	p.draw(func() {
		body := p.message.Payload
		if tab != Raw || body.Kind == payload.JSON && !body.TooDeep {
			p.tab(ctx)
			return
		}
		p.bodyNotes()
		pager = render.NewPager(ctx, render.Fixed(p.lines...), rawChunks(body, v.Delivery.Body, v.Width))
	})
	if pager == nil {
		return render.NewPager(ctx, render.Fixed(p.lines...))
	}
	return pager
}

// draw reads the delivery and runs layOut. A panic in either costs only this view.
func (p *page) draw(layOut func()) {
	defer func() {
		if fault := recover(); fault != nil {
			p.text(styled.Failure, fmt.Sprintf("A fault in fizztap kept this from being shown: %v", fault))
			p.text(styled.Normal, fmt.Sprintf("The delivery is stored whole: fizztap show %d --body", p.Delivery.Seq))
		}
	}()
	p.message = provider.ReadStored(p.Delivery)
	layOut()
}

func (p *page) tab(ctx context.Context) {
	switch p.shown {
	case Overview:
		p.overview(ctx)
	case Raw:
		p.raw()
	case Headers:
		p.headers()
	case Signature:
		p.signature()
	case App:
		p.app()
	}
}

// Mark returns a verdict's sign and colour. The sign alone must be enough, as there may be no colour.
func Mark(v delivery.Verdict) (string, styled.Style) {
	switch v {
	case delivery.Verified:
		return "✓", styled.Success
	case delivery.Unchecked:
		return "○", styled.Warning
	case delivery.Fetched:
		return "↓", styled.Accented
	}
	return "✗", styled.Style{Color: styled.Bad, Bold: true}
}

// AppMark words what the user's app made of a delivery, in at most four cells.
func AppMark(r delivery.AppResult) (string, styled.Style) {
	switch {
	case r == delivery.NotForwarded:
		return "", styled.Normal
	case r == delivery.AppWaiting:
		return "wait", styled.Warning
	case r == delivery.AppUnreached:
		return "err", styled.Failure
	case r.OK():
		return fmt.Sprint(int(r)), styled.Success
	}
	return fmt.Sprint(int(r)), styled.Failure
}

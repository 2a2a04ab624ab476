// Package detail lays out one delivery, for the UI's detail pane and for show.
package detail

import (
	"context"
	"fmt"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/explorer"
	"github.com/fizztap/fizztap/internal/view/rawtext"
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
	Senders  sender.Table
	Secrets  *secret.Keyring // the running monitor's; nil for a command
	Width    int             // 0 for no wrapping
	Capped   bool            // for the screen: only the start of a large body, and long addresses shortened
}

// Content is a tab for the screen. Either Pager or JSON is set.
type Content struct {
	Pager *rawtext.Pager
	JSON  *explorer.Document
	Notes []styled.Line // what goes above the JSON, not wrapped
}

// Content lays out a tab. The Raw tab holds all of a body, even in a capped view, so a UI should call this in the
// background. A panic costs only this tab.
func (v View) Content(ctx context.Context, tab Tab) (content Content) {
	p := &page{View: v}
	defer func() {
		if fault := recover(); fault != nil {
			p.text(styled.Failure, fmt.Sprintf("A fault in fizztap kept this from being shown: %v", fault))
			p.text(styled.Normal, fmt.Sprintf("The delivery is stored whole: fizztap show %d --body", p.Delivery.Seq))
			content = p.paged(ctx)
		}
	}()
	p.message = v.Senders.ReadStored(v.Delivery)
	switch tab {
	case Overview:
		p.overview(ctx)
	case Raw:
		return p.wholeBody(ctx)
	case Headers:
		p.headers()
	case Signature:
		p.signature()
	case App:
		p.app()
	}
	return p.paged(ctx)
}

// Lines returns all of a tab's text. JSON in the Raw tab has none, as it is explored instead.
func (v View) Lines(ctx context.Context, tab Tab) []styled.Line {
	pager := v.Content(ctx, tab).Pager
	return pager.Lines(0, pager.Len())
}

func (p *page) paged(ctx context.Context) Content {
	return Content{Pager: rawtext.NewPager(ctx, rawtext.Fixed(p.lines...))}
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

// RowMark is [Mark] for a delivery. A probe is no failure, though nothing signs it.
func RowMark(r *delivery.Row) (string, styled.Style) {
	if r.Probe {
		return "·", styled.Quiet
	}
	return Mark(r.Verdict)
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

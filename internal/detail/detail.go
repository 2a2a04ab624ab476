// Package detail lays out one delivery, for the UI's detail pane and for show.
package detail

import (
	"context"
	"fmt"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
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
	Capped   bool // draw only the start of a large body
}

// Lines lays out a tab. A fault in doing so costs only this view.
func (v View) Lines(ctx context.Context, tab Tab) (lines []styled.Line) {
	p := &page{View: v}
	defer func() {
		if fault := recover(); fault != nil {
			p.text(styled.Failure, fmt.Sprintf("A fault in fizztap kept this from being shown: %v", fault))
			p.text(styled.Normal, fmt.Sprintf("The delivery is stored whole: fizztap show %d --body", v.Delivery.Seq))
			lines = p.lines
		}
	}()
	p.message = provider.ReadStored(v.Delivery)
	switch tab {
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
	return p.lines
}

// Mark returns a verdict's sign and colour. The sign alone must be enough, as there may be no colour.
func Mark(v delivery.Verdict) (string, styled.Style) {
	switch v {
	case delivery.Verified:
		return "✓", styled.Success
	case delivery.Unchecked:
		return "○", styled.Warning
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

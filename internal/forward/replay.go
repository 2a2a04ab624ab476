package forward

import (
	"bytes"
	"context"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
)

// App is what sending a stored delivery to the user's app takes.
type App struct {
	History *history.Store
	Signer  Signer
	Timeout time.Duration
	// IsMonitor reports whether a target is fizztap itself, whose answer says nothing of the app.
	IsMonitor func(Target) bool
}

// Replay is a request to send a stored delivery again.
type Replay struct {
	Delivery *delivery.Delivery
	// Edit changes it first, if set.
	Edit func(*sender.Message) (*sender.Message, error)
	// Confirmed means that the user agreed to a fresh signature on a delivery
	// that is not verified. Without it, such a one keeps the signature it came with.
	Confirmed bool
}

// NeedsConfirmation reports whether the replay could be signed afresh, but only if the user agrees.
func (a App) NeedsConfirmation(r Replay) bool {
	return !r.Delivery.Verdict.Trusted() && a.wouldSign(r, a.Signer.Senders.ReadStored(r.Delivery))
}

// wouldSign is false where there is no secret and no edit: the sender's own signature is then the one that the app can check.
func (a App) wouldSign(r Replay, m *sender.Message) bool {
	_, haveSecret := a.Signer.Choose(m, r.Delivery.Source)
	// A signature in the body is replaced only for a secret that the user chose, since that changes the body.
	chosen := a.Signer.With.Value != "" && m.Signing().Scheme != ""
	return r.Edit != nil || haveSecret && (m.CanResign() || chosen)
}

// Replay sends a delivery and stores the outcome with it.
func (a App) Replay(ctx context.Context, r Replay, to Target) (Result, error) {
	d := r.Delivery
	err := d.CheckBodyKept()
	if err != nil {
		return Result{}, err
	}
	m, record := a.Signer.outgoing(d), delivery.Forward{Target: nameIn(d, to), Kind: delivery.Replayed}
	if r.Edit != nil {
		if m, err = r.Edit(m); err != nil {
			return Result{}, err
		}
		record.Kind, record.SentBody = delivery.Edited, m.Body
	}
	m = to.Prepare(m)
	request, sign := m.Request, (d.Verdict.Trusted() || r.Confirmed) && a.wouldSign(r, m)
	var source string
	if sign {
		if request, source, err = a.Signer.SignAfresh(m, d.Source); err != nil {
			return Result{}, err
		}
	}
	if !bytes.Equal(request.Body, d.Body) {
		record.SentBody = request.Body
	}
	result := to.Send(ctx, request, a.Timeout)
	result.Resigned, result.SignedWith = sign, source
	// A mistyped port must not mark the delivery as undelivered.
	if a.IsMonitor(to) || result.Unsent {
		return result, nil
	}
	record.Outcome = result.Outcome
	return result, a.History.Record(d.Seq, record)
}

// nameIn returns the name under which a delivery already knows a target, so that another spelling of its address settles it too.
func nameIn(d *delivery.Delivery, to Target) string {
	if d.Targets.Of(to.String()) != delivery.NotForwarded {
		return to.String()
	}
	for name := range d.Targets.All() {
		if known, err := ParseTarget(name); err == nil && known.sameApp(to, d.OriginPath()) {
			return name
		}
	}
	return to.String()
}

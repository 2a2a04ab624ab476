package forward

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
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
	Edit func(*provider.Message) (*provider.Message, error)
	// Confirmed means that the user agreed to a fresh signature on a delivery
	// that is not verified. Without it, such a one keeps the signature it came with.
	Confirmed bool
}

// NeedsConfirmation reports whether the replay could be signed afresh, but only if the user agrees.
func (a App) NeedsConfirmation(r Replay) bool {
	return r.Delivery.Verdict != delivery.Verified && a.wouldSign(r, provider.ReadStored(r.Delivery))
}

// wouldSign is false where there is no secret and no edit: the sender's own signature is then the one that the app can check.
func (a App) wouldSign(r Replay, m *provider.Message) bool {
	_, haveSecret := a.Signer.Choose(m, r.Delivery.Source)
	return haveSecret || r.Edit != nil
}

// Replay sends a delivery and stores the outcome with it.
func (a App) Replay(ctx context.Context, r Replay, to Target) (Result, error) {
	d := r.Delivery
	err := d.CheckBodyKept()
	if err != nil {
		return Result{}, err
	}
	m, kind := a.Signer.outgoing(d), delivery.Replayed
	if r.Edit != nil {
		if m, err = r.Edit(m); err != nil {
			return Result{}, err
		}
		kind = delivery.Edited
	}
	request, sign := m.Request, (d.Verdict == delivery.Verified || r.Confirmed) && a.wouldSign(r, m)
	var source string
	if sign {
		if request, source, err = a.Signer.SignAfresh(m, d.Source); err != nil {
			return Result{}, err
		}
	}
	result := to.Send(ctx, request, a.Timeout)
	result.Resigned, result.SignedWith = sign, source
	// A mistyped port must not mark the delivery as undelivered.
	if a.IsMonitor(to) || result.Unsent {
		return result, nil
	}
	return result, a.record(d.Seq, delivery.Forward{Target: to.String(), Kind: kind, Outcome: result.Outcome})
}

// String words the result in a few words.
func (r Result) String() string {
	if r.Status == 0 {
		return r.Error
	}
	return fmt.Sprintf("%d %s in %s", r.Status, http.StatusText(r.Status), delivery.Took(r.Took))
}

// record stores an outcome, less any secret that the app's answer quotes.
func (a App) record(seq int64, f delivery.Forward) error {
	secret.ConcealAnswer(&f.Outcome, append(slices.Clip(a.Signer.Secrets.All()), a.Signer.With))
	return a.History.Record(seq, f)
}

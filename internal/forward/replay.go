package forward

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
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
	// Chosen is its targets' results when the user selected it. If it is empty, those in Delivery count.
	Chosen delivery.TargetResults
	// Edit changes it first, if set.
	Edit func(*sender.Message) (*sender.Message, error)
	// Confirmed means that the user agreed to a fresh signature on a delivery
	// that is not verified. Without it, such a one keeps the signature it came with.
	Confirmed bool
}

// NeedsConfirmation reports whether the replay could be signed afresh, but only if the user agrees.
func (a App) NeedsConfirmation(r Replay) bool {
	if r.Delivery.Verdict.Trusted() {
		return false
	}
	a.Signer.Notify = nil // the replay itself says it
	_, wouldSign, _ := a.secretFor(r, a.Signer.outgoing(r.Delivery))
	return wouldSign
}

// secretFor says whether a replay is signed, and with what. With no
// secret and no edit it is not, as the app can check the sender's own signature.
func (a App) secretFor(r Replay, m *sender.Message) (with secret.Secret, sign bool, err error) {
	if r.Delivery.Allowed {
		return with, false, nil
	}
	with, err = a.Signer.Choose(m, r.Delivery)
	// A signature outside the headers is replaced only with a secret that the user chose, as that changes more.
	chosen := with == a.Signer.With || a.Signer.FlagsFirst && with.Origin == secret.Flag
	return with, r.Edit != nil || with.Value != "" && (m.CanResign() || chosen), err
}

// prepared is a replay that is ready to be sent.
type prepared struct {
	request               delivery.Request
	record                delivery.Forward // without its outcome
	signedWith, newAction string
}

func (a App) prepare(r Replay, to Target) (p prepared, err error) {
	d, original := r.Delivery, a.Signer.outgoing(r.Delivery)
	p.record = delivery.Forward{Target: nameIn(d.Targets, d.OriginPath(), to), Kind: delivery.Replayed}
	var with secret.Secret
	if d.Verdict.Trusted() || r.Confirmed {
		with, p.record.Resigned, err = a.secretFor(r, original)
	}
	m := original
	if r.Edit != nil && err == nil {
		p.record.Kind = delivery.Edited
		m, err = r.Edit(original)
	}
	if err != nil {
		return p, err
	}
	p.newAction, m = NewAction(original, m), to.Prepare(m)
	p.request = m.Request
	// The test secret is no stand-in for a token that was concealed.
	if p.record.Resigned && (with.Value != "" || secret.Missing(m.Request) == "") {
		if p.request, p.signedWith, err = SignAfresh(m, with); err != nil {
			return p, err
		}
	}
	if source := secret.Missing(p.request); source != "" {
		return p, fmt.Errorf("the secret from %s was part of the request, and is not set: pass it with --secret",
			source)
	}
	if r.Edit != nil || !bytes.Equal(p.request.Body, d.Body) {
		p.record.SentBody = m.Replace(p.request).WithoutToken().Body
	}
	return p, nil
}

// Replay sends a delivery and stores the outcome with it.
// One that was waiting for the target is not sent if another has sent it meanwhile.
func (a App) Replay(ctx context.Context, r Replay, to Target) (Result, error) {
	d := r.Delivery
	if err := d.CheckBodyKept(); err != nil {
		return Result{}, err
	}
	chosen := cmp.Or(r.Chosen, d.Targets)
	if name := nameIn(chosen, d.OriginPath(), to); r.Edit == nil && chosen.Of(name) == delivery.AppWaiting {
		release, err := a.History.Claim(ctx, d, name)
		if err != nil {
			return Result{}, err
		} else if release == nil {
			return a.sentMeanwhile(ctx, d.Seq, name)
		}
		defer release()
	}
	p, err := a.prepare(r, to)
	if err != nil {
		return Result{}, err
	}
	result := to.Send(ctx, p.request, a.Timeout)
	result.Resigned, result.SignedWith, result.NewAction = p.record.Resigned, p.signedWith, p.newAction
	p.record.Outcome = result.Outcome
	result.Cause = appanswer.CauseFor(d, p.record)
	// A mistyped port must not mark the delivery as undelivered.
	if a.IsMonitor(to) || result.Unsent {
		return result, nil
	}
	return result, a.History.Record(d, p.record)
}

func (a App) sentMeanwhile(ctx context.Context, seq int64, target string) (Result, error) {
	d, err := a.History.Get(ctx, seq)
	if err != nil {
		return Result{}, err
	}
	result := Result{NotOwed: true}
	for _, f := range d.Forwards {
		if f.Target == target && f.Result() == d.Targets.Of(target) {
			result.Outcome = f.Outcome
		}
	}
	return result, nil
}

// NewAction returns the action of an edited message, or "" if the edit left that as it was.
func NewAction(original, edited *sender.Message) string {
	if action := edited.Describe(nil).Action; original != edited && action != original.Describe(nil).Action {
		return action
	}
	return ""
}

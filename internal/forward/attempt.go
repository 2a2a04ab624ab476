package forward

import (
	"context"
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// attempt sends one delivery. For one that it holds back it returns the zero Result, which means "still waiting".
func (l *lane) attempt(ctx context.Context, d *delivery.Delivery) (result Result) {
	defer func() {
		if fault := recover(); fault != nil {
			result = notSent(fmt.Sprintf("a fault in fizztap: %v", fault))
		}
	}()
	m, passes := l.recheck(d, l.Signer.outgoing(d))
	if !passes && !l.ForwardAll {
		return l.holdBack(d.Seq, "as no secret matches. Add the right secret, or remove the wrong one.")
	}
	if l.IsMonitor(l.target) { // a tunnel may have come up there since the start
		return notSent("the target is this monitor, so it would go round for ever")
	}
	request, resigned := l.sign(d, m)
	if source := secret.Missing(request); source != "" {
		return l.holdBack(d.Seq,
			"as the secret from "+source+" was part of the request and is no longer set. Set it again.")
	}
	result = l.target.Send(ctx, request, l.Timeout)
	result.Resigned = resigned
	return result
}

// sign returns the request with a new signature, if it needs one and can have one.
func (l *lane) sign(d *delivery.Delivery, m *sender.Message) (_ delivery.Request, resigned bool) {
	with, err := l.Signer.automatic(d, m)
	if with.Value != "" {
		prepared := l.target.Prepare(m)
		if l.Signer.With.Value == "" {
			prepared = prepared.ForFirstURL() // it must verify wherever the sender's own signature would
		}
		var signed delivery.Request
		if signed, err = prepared.Sign(with.Trimmed(), time.Now()); err == nil {
			return signed, true
		}
	}
	if err != nil {
		l.Status.Notify(status.Warning, fmt.Sprintf("Forwarded with the sender's own signature, because %v.", err))
	}
	return m.Request, false
}

// recheck judges an unverified delivery with the secrets that have been added since it arrived. It does not pass if
// one of them may be its sender's and none verifies it. If one does, d gets its new verdict, ahead of history.
func (l *lane) recheck(d *delivery.Delivery, m *sender.Message) (_ *sender.Message, passes bool) {
	if d.Verdict.Trusted() || d.Probe {
		return m, true
	}
	if v := l.Signer.verify(m, d); v.Verdict == delivery.Verified {
		d.Verdict, d.Diagnosis = v.Verdict, v.Diagnosis
		return m.SignedAs(v), true
	}
	choice := secret.For(d.Sender, l.Signer.Secrets.All())
	allowed := d.Allowed && !choice.HasOwn || l.AllowedBy != nil && l.AllowedBy(d) != ""
	return m, allowed || !d.Refused() && !choice.MayHaveOne()
}

func notSent(why string) Result {
	return Result{Outcome: delivery.Outcome{SentAt: time.Now(), Error: delivery.NotSent + why}}
}

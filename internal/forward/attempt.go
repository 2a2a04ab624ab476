package forward

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize/english"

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
	m := l.Signer.outgoing(d)
	if source := secret.Missing(m.Request); source != "" {
		return l.holdBack("as the secret from " + source + " was part of the request and is no longer set. Set it there again.")
	}
	if inDoubt(d, m, l.Signer.Secrets.All()) && !l.ForwardAll {
		return l.holdBack("as no secret matches. Add the right secret, or remove the wrong one.")
	}
	if l.IsMonitor(l.target) { // a tunnel may have come up there since the start
		return notSent("the target is this monitor, so it would go round for ever")
	}
	request, resigned := m.Request, false
	if with, ok := l.Signer.automatic(d, m); ok {
		prepared := l.target.Prepare(m)
		if l.Signer.With.Value == "" {
			prepared = prepared.ForFirstURL() // it must verify wherever the sender's own signature would
		}
		if signed, err := prepared.Sign(with.Trimmed(), time.Now()); err != nil {
			l.Status.Notify(status.Warning, fmt.Sprintf("Forwarded with the sender's own signature, because %v.", err))
		} else {
			request, resigned = signed, true
		}
	}
	result = l.target.Send(ctx, request, l.Timeout)
	result.Resigned = resigned
	return result
}

// holdBack leaves a delivery waiting until the secrets change.
func (l *lane) holdBack(why string) Result {
	l.held[why]++
	count := english.Plural(l.held[why], "delivery is", "deliveries are")
	l.Status.SetAlert(l.heldTopic(why), status.Warning, fmt.Sprintf("%s held back from %s, %s", count, l.target.Short(), why))
	return Result{}
}

// inDoubt reports whether a secret that was added after a delivery arrived may be its sender's, and yet none verifies it.
// If one does, it updates d's verdict, as the recheck may not have reached it yet.
func inDoubt(d *delivery.Delivery, m *sender.Message, secrets []secret.Secret) bool {
	if d.Verdict.Trusted() || d.Probe {
		return false
	}
	if v := m.Verify(sender.Keys{Secrets: secrets, PublicURL: d.PublicURL}, d.ReceivedAt); v.Verdict == delivery.Verified {
		d.Verdict, d.Diagnosis, *m = v.Verdict, v.Diagnosis, *m.SignedAs(v)
		return false
	}
	return d.Refused() || slices.ContainsFunc(secrets, func(s secret.Secret) bool { return s.Sender == "" || s.Sender == d.Sender })
}

func notSent(why string) Result {
	return Result{Outcome: delivery.Outcome{SentAt: time.Now(), Error: "not forwarded: " + why}}
}

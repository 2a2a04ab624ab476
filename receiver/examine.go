package receiver

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

const diagnosisPatience = time.Second

// needs is what a request asks of the receiver, besides being stored.
type needs struct {
	sender     *sender.Sender
	answer     *delivery.Answer // nil for the usual one
	handshake  bool
	offeredKey string
}

// examineInTurn takes large bodies one at a time, as a readable copy can be three times
// the size and is outside the budget.
func (r *Receiver) examineInTurn(d *delivery.Delivery, large bool) needs {
	if large {
		r.examiningLarge.Lock()
		defer r.examiningLarge.Unlock()
	}
	m := r.config.Senders.Read(d.Request)
	if m.SignsURL() {
		d.PublicURL = r.config.Status.Tunnel().URL
	}
	return r.examine(d, m)
}

// examine gives a delivery its verdict and description.
func (r *Receiver) examine(d *delivery.Delivery, m *sender.Message) (asked needs) {
	keys, arrival := sender.KeysOn(r.config.Secrets, d.PublicURL), d.Arrival
	v := m.Verify(keys, d.ReceivedAt)
	d.Verdict, d.Diagnosis = v.Verdict, v.Diagnosis
	// Answers come from the request as it was sent, or an echo would tell a caller which of its guesses is a secret.
	asked = needs{sender: m.Sender, answer: m.Answer(v), handshake: m.IsHandshake()}
	ifAccepted := asked.answer
	if !d.Verdict.Accepted() {
		ifAccepted = m.Answer(sender.Verification{Verdict: delivery.Unchecked})
	}
	if d.Verdict == delivery.Invalid || d.Verdict == delivery.Unsigned {
		survive(&d.Detail, "diagnosed", func() { d.Diagnosis = r.diagnose(m, d.Verdict, keys) })
	}
	if d.Detail != "" {
		d.Detail = secret.Hide(d.Detail, keys.Secrets) // it may quote a header
	}
	secret.Conceal(&m.Request, keys.Secrets)
	d.Path, d.Sender, asked.offeredKey = m.Path, asked.sender.Name, m.OfferedKey()
	survive(&d.Summary, "described", func() {
		event := describe(m, r.config.History.Before(cmp.Or(d.Seq, math.MaxInt64)))
		d.Labels, d.Description = event.Labels, event.Description
	})
	// Under --accept-all too a sender needs its own answer, or Slack would show "ok" to its user.
	if r.allow(d) || (r.config.AcceptAll || d.OnlyReads()) && !asked.handshake && !d.Verdict.Accepted() {
		asked.answer = ifAccepted
	}
	d.Arrival = arrival
	return asked
}

// allow makes a delivery unchecked in place of refused, if the user has asked for that.
func (r *Receiver) allow(d *delivery.Delivery) bool {
	if d.Verdict.Accepted() || r.config.AllowedBy == nil {
		return false
	}
	query := r.config.AllowedBy(d)
	if query != "" {
		d.Verdict = delivery.Unchecked
		d.Diagnosis = delivery.Diagnosis{Allowed: true}
		d.Detail = "Nothing verifies it. It was accepted because you allow " + query + ". " +
			"It is forwarded as it came, and never signed."
	}
	return query != ""
}

func (r *Receiver) diagnose(m *sender.Message, verdict delivery.Verdict, keys sender.Keys) delivery.Diagnosis {
	thorough := verdict == delivery.Invalid && r.diagnosing.take(diagnosisPatience)
	if thorough {
		defer r.diagnosing.leave()
	}
	return m.Diagnose(keys, thorough)
}

// survive lets the verdict stand whatever a step does: a fault in reading one payload must not lose it.
func survive(report *string, done string, step func()) {
	defer func() {
		if fault := recover(); fault != nil {
			*report = fmt.Sprintf("Stored, but a fault in fizztap kept it from being %s: %v", done, fault)
		}
	}()
	step()
}

// describe is a variable so that a test can make it panic, which no known payload does.
var describe = func(m *sender.Message, memory sender.Memory) delivery.Event { return m.Describe(memory) }

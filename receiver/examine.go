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

// examineInTurn takes large bodies one at a time, as a readable copy can be three times the size and is outside the budget.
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
	secrets, arrival := r.config.Secrets.All(), d.Arrival
	keys := sender.Keys{Secrets: secrets, Public: r.config.PublicKeys, PublicURL: d.PublicURL}
	v := m.Verify(keys, d.ReceivedAt)
	d.Verdict, d.Diagnosis = v.Verdict, v.Diagnosis
	// The answer comes from the request as it was sent, or an echo would tell a caller which of its guesses is a secret.
	asked = needs{sender: m.Sender, answer: m.Answer(v), handshake: m.IsHandshake()}
	if (r.config.AcceptAll || d.OnlyReads()) && !asked.handshake {
		asked.answer = m.Answer(sender.Verification{Verdict: delivery.Unchecked}) // or Slack shows "ok" to its user
	}
	if d.Verdict == delivery.Invalid || d.Verdict == delivery.Unsigned {
		survive(&d.Detail, "diagnosed", func() { d.Diagnosis = r.diagnose(m, d.Verdict, keys) })
	}
	d.Arrival = arrival
	if d.Detail != "" {
		d.Detail = secret.Hide(d.Detail, secrets) // it may quote a header
	}
	secret.Conceal(&m.Request, secrets)
	d.Path, d.Sender, asked.offeredKey = m.Path, asked.sender.Name, m.OfferedKey()
	survive(&d.Summary, "described", func() {
		event := describe(m, r.config.History.Before(cmp.Or(d.Seq, math.MaxInt64)))
		d.Labels, d.Description = event.Labels, event.Description
	})
	return asked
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

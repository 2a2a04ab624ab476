package receiver

import (
	"fmt"
	"math"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
)

const diagnosisPatience = time.Second

// examineInTurn takes large bodies one at a time, as a readable copy can be three times the size and is outside the budget.
func (r *Receiver) examineInTurn(d *delivery.Delivery, large bool) (handshake string) {
	if large {
		r.examiningLarge.Lock()
		defer r.examiningLarge.Unlock()
	}
	return r.examine(d)
}

// examine gives a delivery its verdict and description, and returns any text that its sender needs in the answer.
func (r *Receiver) examine(d *delivery.Delivery) (handshake string) {
	m, secrets := provider.Read(d.Request), r.config.Secrets.All()
	d.Verdict, d.Diagnosis = m.Verify(secrets, d.ReceivedAt)
	secret.Conceal(&m.Request, secrets)
	d.Path = m.Path

	// The verdict stands whatever happens from here on: a fault in reading one payload must not lose it.
	defer func() {
		if fault := recover(); fault != nil {
			d.Provider, d.Summary = m.Profile().Name, fmt.Sprintf("Stored, but a fault in fizztap kept it from being described: %v", fault)
		}
	}()
	before := d.Seq
	if before == 0 {
		before = math.MaxInt64
	}
	event := describe(m, r.config.History.Before(before))
	d.Labels, d.Description = event.Labels, event.Description
	if d.Verdict == delivery.Invalid || d.Verdict == delivery.Unsigned {
		thorough := d.Verdict == delivery.Invalid && r.diagnosing.take(diagnosisPatience)
		if thorough {
			defer r.diagnosing.leave()
		}
		d.Diagnosis = m.Diagnose(secrets, thorough)
	}
	return m.Handshake()
}

// describe is a variable so that a test can make it panic, which no known payload does.
var describe = func(m *provider.Message, memory provider.Memory) delivery.Event { return m.Describe(memory) }

package provider

import (
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

type stripe struct{}

// Stripe names no timeout, so this one is our own choice.
func (stripe) profile() Profile {
	return Profile{Name: "stripe", Title: "Stripe", Timeout: 10 * time.Second, IDPath: "id", ActionPath: "type"}
}

func (stripe) detect(h http.Header) bool { return has(h, "Stripe-Signature") }

func (stripe) scheme(http.Header) scheme {
	return scheme{
		header: "Stripe-Signature", prefix: "v1=", separator: ",",
		template: "{timestamp}.{body}", stampField: "t=", past: 5 * time.Minute,
	}
}

func (stripe) describe(m *Message) delivery.Event {
	var e delivery.Event
	if e.Action = m.text("type"); e.Action != "" {
		e.Summary = words(e.Action, around("for ", m.text("data.object.id"), ""))
	}
	return e
}

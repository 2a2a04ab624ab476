package provider

import (
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// standard is Standard Webhooks, and Svix, which differs only in its header names.
type standard struct{}

func (standard) profile() Profile {
	return Profile{
		Name: "standard", Title: "Standard Webhooks", Timeout: 15 * time.Second,
		IDHeaders: []string{"webhook-id", "svix-id"}, ActionPath: "type",
	}
}

func (standard) detect(h http.Header) bool { return has(h, "Webhook-Id") || has(h, "Svix-Id") }

func (standard) scheme(h http.Header) scheme {
	families := []string{"webhook-", "svix-"}
	if !has(h, "Webhook-Id") {
		families = []string{"svix-", "webhook-"}
	}
	name := func(part string) string { return firstPresent(h, families[0]+part, families[1]+part) }
	return scheme{
		header: name("signature"), prefix: "v1,", separator: " ", encoding: inBase64, base64Key: true,
		template: "{id}.{timestamp}.{body}", idHeader: name("id"), stampHeader: name("timestamp"),
		past: 5 * time.Minute, future: 5 * time.Minute,
	}
}

func (standard) describe(m *Message) delivery.Event {
	var e delivery.Event
	if e.Action = m.text("type"); e.Action != "" {
		e.Summary = words(e.Action, around("for ", m.text("data.id"), ""))
	}
	return e
}

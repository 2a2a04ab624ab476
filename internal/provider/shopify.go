package provider

import (
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

type shopify struct{}

func (shopify) profile() Profile {
	return Profile{
		Name: "shopify", Title: "Shopify", Timeout: 5 * time.Second,
		IDHeaders: []string{"X-Shopify-Webhook-Id"}, ActionHeader: "X-Shopify-Topic",
	}
}

func (shopify) detect(h http.Header) bool { return has(h, "X-Shopify-Topic") }

func (shopify) scheme(http.Header) scheme {
	return scheme{header: "X-Shopify-Hmac-Sha256", encoding: inBase64}
}

func (shopify) describe(m *Message) delivery.Event {
	var e delivery.Event
	e.Action, e.Board = m.Header.Get("X-Shopify-Topic"), m.Header.Get("X-Shopify-Shop-Domain")
	e.Summary = words(e.Action, around("for ", m.text("name", "title", "id"), ""), around("at ", e.Board, ""))
	return e
}

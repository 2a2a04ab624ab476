package provider

import (
	"net/http"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

type slack struct{}

func (slack) profile() Profile {
	return Profile{Name: "slack", Title: "Slack", Timeout: 3 * time.Second, IDPath: "event_id", ActionPath: "event.type"}
}

func (slack) detect(h http.Header) bool { return has(h, "X-Slack-Signature") }

func (slack) scheme(http.Header) scheme {
	return scheme{
		header: "X-Slack-Signature", prefix: "v0=", template: "v0:{timestamp}:{body}",
		stampHeader: "X-Slack-Request-Timestamp", past: 5 * time.Minute, future: 5 * time.Minute,
	}
}

func (slack) describe(m *Message) delivery.Event {
	var e delivery.Event
	e.Action, e.Board, e.Actor = m.text("event.type", "type"), m.text("event.channel", "event.channel.id"), m.text("event.user", "event.user.id")
	e.Text = m.text("event.text")
	if e.Action != "" {
		e.Summary = words(e.Action, around("in ", e.Board, ""), around("by ", e.Actor, ""))
	}
	return e
}

func (slack) overview(m *Message) Overview {
	var o Overview
	o.fact("team", m.text("team_id"))
	o.fact("app", m.text("api_app_id"))
	o.fact("challenge", m.text("challenge"))
	o.section("Message", PlainText, m.text("event.text"))
	return o
}

func (slack) handshake(m *Message) string {
	if m.text("type") != "url_verification" {
		return ""
	}
	return m.text("challenge")
}

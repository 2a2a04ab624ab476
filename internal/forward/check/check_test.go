package check

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestCheckAsksOnlyWhatFitsTheSender(t *testing.T) {
	from := func(header, value, body string) *sender.Message {
		return sender.Read(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{header: {value}}, Body: []byte(body)})
	}
	for _, c := range []struct {
		sample          *sender.Message
		own             []Named
		asked, notAsked string
	}{
		{sample: from("X-Telegram-Bot-Api-Secret-Token", "x", `{"update_id":1}`), asked: "a wrong secret", notAsked: "a changed body"},
		{sample: from("User-Agent", "Basecamp3 Webhook", `{"kind":"a"}`), asked: "an unknown action", notAsked: "refuses"},
		{sample: from("X-Signature-Ed25519", "x", `{"type":2}`), asked: "a changed body", notAsked: "an old timestamp"},
		{
			sample: from("X-Hook-Signature", "x", `{"events":[{"action":"added"}]}`),
			own:    []Named{{"an offer", from("X-Hook-Secret", "key", "")}, {"an event", from("X-Hook-Signature", "x", "{}")}},
			asked:  "an event", notAsked: "an offer",
		},
	} {
		var names []string
		for _, p := range probesFor(Plan{Samples: []*sender.Message{c.sample}, Own: c.own}) {
			names = append(names, p.name)
		}
		if all := strings.Join(names, "; "); !strings.Contains(all, c.asked) || strings.Contains(all, c.notAsked) {
			t.Errorf("%s: %s", c.sample.Profile().Name, all)
		}
	}
}

func TestASenderWithOnlyAHandshakeCanBeChecked(t *testing.T) {
	ping := sender.Read(delivery.Request{Method: http.MethodPost, Header: http.Header{"X-Slack-Signature": {"x"}}, Body: []byte(`{"type":"url_verification"}`)})
	if probes := probesFor(Plan{Samples: []*sender.Message{ping}}); len(probes) < 2 {
		t.Errorf("%d probes", len(probes))
	}
}

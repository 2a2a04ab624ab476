package check

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward/send"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

func TestCheckAsksOnlyWhatFitsTheSender(t *testing.T) {
	from := func(header, value, body string) *sender.Message {
		return sender.BuiltIn().Read(delivery.Request{
			Method: http.MethodPost, Path: "/", Header: http.Header{header: {value}}, Body: []byte(body),
		})
	}
	for _, c := range []struct {
		sample          *sender.Message
		own             []Named
		asked, notAsked string
	}{
		{sample: from("X-Telegram-Bot-Api-Secret-Token", "x", `{"update_id":1}`),
			asked: "a wrong secret", notAsked: "a changed body"},
		{sample: from("User-Agent", "Basecamp3 Webhook", `{"kind":"a"}`),
			asked: "an unknown action", notAsked: "refuses"},
		{sample: from("X-Signature-Ed25519", "x", `{"type":2}`), asked: "a changed body", notAsked: "an old timestamp"},
		{
			sample: from("X-Hook-Signature", "x", `{"events":[{"action":"added"}]}`),
			own: []Named{{"an offer", from("X-Hook-Secret", "key", "")},
				{"an event", from("X-Hook-Signature", "x", "{}")}},
			asked: "an event", notAsked: "an offer",
		},
	} {
		var names []string
		for _, p := range probesFor(Plan{Samples: []*sender.Message{c.sample}, Own: c.own}) {
			names = append(names, p.name)
		}
		if all := strings.Join(names, "; "); !strings.Contains(all, c.asked) || strings.Contains(all, c.notAsked) {
			t.Errorf("%s: %s", c.sample.Sender.Name, all)
		}
	}
}

func TestASenderWithOnlyAHandshakeCanBeChecked(t *testing.T) {
	ping := sender.BuiltIn().Read(delivery.Request{
		Method: http.MethodPost, Header: http.Header{"X-Slack-Signature": {"x"}},
		Body: []byte(`{"type":"url_verification"}`),
	})
	if probes := probesFor(Plan{Samples: []*sender.Message{ping}}); len(probes) < 2 {
		t.Errorf("%d probes", len(probes))
	}
}

func TestNoSpoiledSampleVerifies(t *testing.T) {
	for _, name := range fixtures.Samples() {
		m, err := send.Sample(sender.BuiltIn(), name)
		if err != nil {
			t.Fatal(err)
		}
		if m.Scheme() == nil {
			continue
		}
		for what, spoil := range map[string]func(*sender.Message) (delivery.Request, error){
			"a forgery":    func(m *sender.Message) (delivery.Request, error) { return forged(m, time.Now()) },
			"no signature": withoutSignature, "a short one": withShortSignature,
		} {
			r, err := spoil(m)
			keys := sender.Keys{Secrets: []secret.Secret{{Value: sender.TestSecret}}, PublicURL: sender.TestOrigin}
			got := sender.BuiltIn().Read(r).Verify(keys, time.Now()).Verdict
			if err != nil || got != delivery.Invalid && got != delivery.Unsigned {
				t.Errorf("%s with %s: %s (%v)", name, what, got, err)
			}
		}
	}
}

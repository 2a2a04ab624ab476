package sender_test

import (
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func withMethod(method, path string, headers ...string) delivery.Request {
	r := at(path, request("", headers...))
	r.Method = method
	return r
}

func TestEachSenderGetsAnAnswerThatItCanUse(t *testing.T) {
	const json, xml = "application/json", "text/xml"
	for _, c := range []struct {
		name              string
		r                 delivery.Request
		contentType, body string
	}{
		{"an SMS", request("MessageSid=SM1&Body=Hi", "X-Twilio-Signature", "AAAA"), xml, "<Response/>"},
		{"a call", request("CallSid=CA1&CallStatus=ringing", "X-Twilio-Signature", "AAAA"), xml, "<Response/>"},
		{"a conversation", request("EventType=onMessageAdd", "X-Twilio-Signature", "AAAA"), json, "{}"},
		{"an email hook", request(`{"user":{},"email_data":{}}`, "webhook-id", "m"), json, "{}"},
		{"an access token hook", request(`{"user_id":"u","claims":{"exp":1e9,"aud":"a"}}`, "webhook-id", "m"),
			json, `{"claims":{"exp":1e9,"aud":"a"}}`},
		{"a CloudEvent", request("{}", "Ce-Specversion", "1.0"), "", ""},
	} {
		m := senders.Read(c.r)
		got := m.Answer(sender.Verification{Verdict: delivery.Verified})
		if got == nil || got.Header.Get("Content-Type") != c.contentType || string(got.Body) != c.body {
			t.Errorf("%s gets %+v", c.name, got)
		}
		if refused := m.Answer(sender.Verification{Verdict: delivery.Invalid}); refused != nil || m.IsHandshake() {
			t.Errorf("%s is taken for a handshake, and gets %+v", c.name, refused)
		}
	}
}

func TestHandshakesThatLookAlikeAreToldApart(t *testing.T) {
	const subscribe, token = "/?hub.mode=subscribe&hub.challenge=", "&hub.verify_token=" + key
	const topic, hex = "&hub.topic=https://example.com/feed", "9c1e04b7d2a35f68"
	for _, c := range []struct{ path, agent, sender, answer string }{
		{subscribe + "1158201444" + token, "facebookplatform/1.0", "meta", "1158201444"},
		{subscribe + "by_hand" + token, "curl/8", "meta", "by_hand"},
		{subscribe + hex + token, "", "strava", `{"hub.challenge":"` + hex + `"}`},
		{subscribe + "a%22b" + token, "Strava", "strava", `{"hub.challenge":"a\"b"}`},
		{subscribe + "4471" + topic, "", "websub", "4471"},
		{subscribe + hex + topic + token, "", "websub", hex},
		{"/?hub.mode=unsubscribe&hub.challenge=7" + topic, "", "websub", "7"},
	} {
		m := senders.Read(withMethod(http.MethodGet, c.path, "User-Agent", c.agent))
		got := m.Answer(m.Verify(sender.Keys{Secrets: secrets(key)}, now))
		if m.Sender.Name != c.sender || !m.IsHandshake() || got == nil || string(got.Body) != c.answer {
			t.Errorf("%s is from %s, and gets %+v", c.path, m.Sender.Name, got)
		}
	}
	stranger := senders.Read(withMethod(http.MethodGet, subscribe+hex+"&hub.verify_token=wrong"))
	if got := stranger.Answer(stranger.Verify(sender.Keys{Secrets: secrets(key)}, now)); got != nil {
		t.Errorf("Strava's handshake with a wrong token gets %+v", got)
	}
}

func TestAnEnvelopesValidationIsAnsweredThoughASecretIsSet(t *testing.T) {
	answer := func(r delivery.Request) *delivery.Answer {
		m := senders.Read(r)
		return m.Answer(m.Verify(sender.Keys{Secrets: secrets(key)}, now))
	}
	got := answer(request(`[{"data":{"validationCode":"c-7"}}]`, "Aeg-Event-Type", "SubscriptionValidation"))
	if got == nil || string(got.Body) != `{"validationResponse":"c-7"}` {
		t.Errorf("Event Grid gets %+v", got)
	}
	got = answer(withMethod(http.MethodOptions, "/", "WebHook-Request-Origin", "emitter.example.com"))
	if got == nil || got.Header.Get("WebHook-Allowed-Origin") != "*" {
		t.Errorf("CloudEvents gets %+v", got)
	}
}

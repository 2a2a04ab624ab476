package sender_test

import (
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

func TestASecondSendersHeaderDoesNotMakeAStaleSignatureFresh(t *testing.T) {
	const body = `{"type":"invoice.paid"}`
	signedAt := func(at time.Time) string {
		stamp := strconv.FormatInt(at.Unix(), 10)
		return "t=" + stamp + ",v1=" + hex.EncodeToString(mac(sha256.New, key, stamp+"."+body))
	}
	old := signedAt(now.Add(-time.Hour))
	broken := old[:len(old)-8] + "00000000"
	for name, c := range map[string]struct {
		headers []string
		want    delivery.Verdict
	}{
		"stale":              {[]string{"Stripe-Signature", old}, delivery.Stale},
		"under another name": {[]string{"A-Signature", old, "Stripe-Signature", broken}, delivery.Invalid},
		"fresh":              {[]string{"Stripe-Signature", signedAt(now)}, delivery.Verified},
	} {
		if got := verdict(request(body, append(c.headers, "User-Agent", "fizzy/1")...), key); got != c.want {
			t.Errorf("%s is %s", name, got)
		}
	}
}

func TestASignedFieldCannotBeMovedIntoTheProxysHost(t *testing.T) {
	signed := b64(mac(sha1.New, key, "https://a.example/smsAmount5To7"))
	for _, proxy := range [][]string{
		{"X-Forwarded-Host", "a.example/smsAmount5"}, {"Forwarded", "host=a.example/smsAmount5"},
	} {
		r := request("To=7", append(proxy, "X-Twilio-Signature", signed)...)
		if got := verdict(r, key); got != delivery.Invalid {
			t.Errorf("%s: %s", proxy[0], got)
		}
	}
}

func TestAnEventWithAsanasSecretHeaderIsNoHandshake(t *testing.T) {
	for body, want := range map[string]bool{
		"": true, "{}": true, `{"events":[]}`: true, `{"event":"paid"}`: false, "event=paid": false, "paid": false,
	} {
		if got := senders.Read(request(body, "X-Hook-Secret", "a-token")).IsHandshake(); got != want {
			t.Errorf("%q is a handshake: %v", body, got)
		}
	}
}

func TestAnUnknownSenderMayShareACommonHeader(t *testing.T) {
	for _, c := range [][2]string{
		{"X-Signature", `{"webhook_id":1}`}, {"X-Signature", `{"meta":{"event_name":"a"}}`}, {"X-Hook-Signature", "{}"},
		{"X-Hub-Signature", `{"type":"notification_event"}`}, {"X-Hub-Signature-256", `{"object":"a","entry":[]}`},
	} {
		r := request(c[1], c[0], b64(mac(sha256.New, key, c[1])))
		if name := senders.Read(r).Sender.Name; name != sender.Generic || verdict(r, key) != delivery.Verified {
			t.Errorf("%s is %s, from %s", c, verdict(r, key), name)
		}
	}
}

package sender_test

import (
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/edit"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

const public, stamp = "https://hooks.example.com", "1772442904"

func at(path string, r delivery.Request) delivery.Request {
	r.Path = path
	return r
}

func sumHex(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// stored is the request as history gives it back, once it has been checked.
func stored(r delivery.Request, values ...string) *delivery.Delivery {
	m, d := senders.Read(r), &delivery.Delivery{Request: r}
	v := m.Verify(sender.Keys{Secrets: secrets(values...), PublicURL: public}, now)
	d.Verdict, d.Diagnosis = v.Verdict, v.Diagnosis
	d.Sender = m.Sender.Name
	return d
}

func TestWaysOfSigningThatNoSampleShows(t *testing.T) {
	const body = `{"type":"a.b"}`
	sha1Of := func(text string) []byte { return mac(sha1.New, key, text) }
	standard := func(key string, more ...string) delivery.Request {
		return request(body, append(more, "webhook-id", "m", "webhook-timestamp", stamp, "webhook-signature", "v1,"+b64(mac(sha256.New, key, "m."+stamp+"."+body)))...)
	}
	square := func(url string, more ...string) delivery.Request {
		return request(body, append(more, "X-Square-Hmacsha256-Signature", b64(mac(sha256.New, key, url+body)))...)
	}
	digestPath := "/t?bodySHA256=" + sumHex(body)
	for name, c := range map[string]struct {
		r      delivery.Request
		secret string
	}{
		"standard: as Polar keys it":     {standard("whsec_" + key), "whsec_" + key},
		"standard: as Supabase shows it": {standard("0123456789abcdef"), "v1,whsec_" + b64([]byte("0123456789abcdef"))},
		"gitlab: a signing token":        {standard("0123456789abcdef", "X-Gitlab-Event", "Push Hook"), "whsec_" + b64([]byte("0123456789abcdef"))},
		"github: only SHA-1":             {request(body, "X-GitHub-Event", "push", "X-Hub-Signature", "sha1="+hex.EncodeToString(sha1Of(body))), key},
		"gitea: a form":                  {request("payload="+url.QueryEscape(body), "Content-Type", "application/x-www-form-urlencoded", "X-Gitea-Event", "push", "X-Gitea-Signature", hexMAC(body)), key},
		"shopify: a preview":             {request(body, "Shopify-Topic", "a", "Shopify-Hmac-Sha256", b64(mac(sha256.New, key, body))), key},
		"pagerduty: two signatures":      {request(body, "X-PagerDuty-Signature", "v1="+hexMAC("old")+",v1="+hexMAC(body)), key},
		"woocommerce: an entity":         {request(body, "X-WC-Webhook-Topic", "a", "X-WC-Webhook-Signature", b64(mac(sha256.New, "a&b", body))), "a&amp;b"},
		"twilio: JSON":                   {at(digestPath, request(body, "X-Twilio-Signature", b64(sha1Of(public+digestPath)))), key},
		"twilio: with its port":          {at("/t", request("b=2&a=1", "X-Twilio-Signature", b64(sha1Of(public+":443/ta1b2")))), key},
		"square: no final slash":         {square(public), key},
		"square: behind a proxy":         {at("/in", square("https://k7.example.net/in", "X-Forwarded-Host", "k7.example.net")), key},
		"square: by Forwarded":           {at("/in", square("http://k7.example.net/in", "Forwarded", `host="k7.example.net";proto=http`)), key},
		"hubspot: v1":                    {request(body, "X-HubSpot-Signature-Version", "v1", "X-HubSpot-Signature", sumHex(key+body)), key},
		"hubspot: v2":                    {at("/h", request(body, "X-HubSpot-Signature-Version", "v2", "X-HubSpot-Signature", sumHex(key+"POST"+public+"/h"+body))), key},
		"hubspot: an escaped URL": {at("/h?to=a%40b", request(body, "X-HubSpot-Request-Timestamp", stamp+"000",
			"X-HubSpot-Signature-v3", b64(mac(sha256.New, key, "POST"+public+"/h?to=a@b"+body+stamp+"000")))), key},
		"postmark: a password":          {request(`{"RecordType":"Open"}`, "Authorization", "Basic "+b64([]byte("me:"+key))), key},
		"postmark: a header of its own": {request(`{"RecordType":"Open"}`, "X-Mine", key), key},
		"generic: a time in the header": {request(body, "Acme-Signature", "t="+stamp+",s="+hexMAC(stamp+"."+body)), key},
		"generic: a time beside it":     {request(body, "Acme-Time", stamp+"000", "Acme-Seal", b64(mac(sha256.New, key, body+stamp+"000"))), key},
		"generic: an RFC 3339 time":     {request(body, "Acme-Date", "2026-03-02T09:15:04Z", "Acme-Sig", "v0="+hexMAC("v0:2026-03-02T09:15:04Z:"+body)), key},
	} {
		t.Run(name, func(t *testing.T) {
			d := stored(c.r, "other", c.secret)
			if !strings.HasPrefix(name, d.Sender+":") || d.Verdict != delivery.Verified {
				t.Fatalf("%s from %s", d.Verdict, d.Sender)
			}
			// The scheme is remembered: another body, signed later, verifies in the same way.
			m := senders.ReadStored(d).ForFirstURL()
			signed, err := edit.WithText(m, strings.NewReplacer("a.b", "c.d", "a=1", "a=3").Replace(string(m.Body))).Sign(c.secret, now.Add(time.Second))
			again := stored(signed, c.secret)
			again.Source, again.Detail = d.Source, d.Detail
			if err != nil || again.Verdict != delivery.Verified || fmt.Sprint(again.Diagnosis) != fmt.Sprint(d.Diagnosis) {
				t.Errorf("signed again: %s, %+v (%v), and before: %+v", again.Verdict, again.Diagnosis, err, d.Diagnosis)
			}
		})
	}
}

func TestWhatMustNotVerify(t *testing.T) {
	const body = `{"type":"a.b"}`
	digestPath := "/t?bodySHA256=" + sumHex("another")
	for name, r := range map[string]delivery.Request{
		"a second field beside Gitea's payload": request("payload="+url.QueryEscape(body)+"&x=1", "Content-Type", "application/x-www-form-urlencoded", "X-Gitea-Event", "push", "X-Gitea-Signature", hexMAC(body)),
		"Twilio's URL for another body":         at(digestPath, request(body, "X-Twilio-Signature", b64(mac(sha1.New, key, public+digestPath)))),
		"Twilio's URL alone, with JSON":         at("/t", request(body, "X-Twilio-Signature", b64(mac(sha1.New, key, public+"/t")))),
		"a batch with one wrong token":          request(`{"value":[{"subscriptionId":"s","clientState":"` + key + `"},{"subscriptionId":"s"}]}`),
		"an old HubSpot hash beside a bad v3":   request(body, "X-HubSpot-Signature-v3", "AAAA", "X-HubSpot-Signature-Version", "v1", "X-HubSpot-Signature", sumHex(key+body)),
		"another header beside a bad signature": request(body, "X-GitHub-Event", "push", "X-Hub-Signature-256", "sha256="+hexMAC(""), "X-Other", hexMAC(body)),
		"the secret itself, from Fizzy":         request(body, "User-Agent", "fizzy/1", "X-Webhook-Signature", key),
	} {
		if got := stored(r, key).Verdict; got != delivery.Invalid {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestAPublicKeyIsNeverASecret(t *testing.T) {
	for _, name := range []string{"discord/command", "sendgrid/delivered"} {
		m := sample(t, name)
		text := m.TestSecret()
		parsed, err := signature.ParsePublicKey(text, "--public-key")
		public := []signature.PublicKey{parsed}
		v := m.Verify(sender.Keys{Public: public}, now)
		if err != nil || v.Verdict != delivery.Verified || v.Diagnosis.Source != "--public-key" || m.CanResign() {
			t.Errorf("%s: %s from %q (%v)", name, v.Verdict, v.Diagnosis.Source, err)
		}
		forged := senders.Read(request("{}", "X-Signature", hex.EncodeToString(mac(sha256.New, text, "{}"))))
		if got := forged.Verify(sender.Keys{Secrets: secrets(text), Public: public}, now).Verdict; got != delivery.Invalid {
			t.Errorf("an HMAC with the key of %s is %s", name, got)
		}
		if d := sample(t, name).Diagnose(sender.Keys{Secrets: secrets(text)}, true); !strings.Contains(d.Detail, "--public-key") {
			t.Errorf("given as a secret: %s", d.Detail)
		}
	}
}

func TestAnOfferedKeyVerifiesOnlyItsSender(t *testing.T) {
	offered := []secret.Secret{{Value: sender.TestSecret, Sender: "asana", Offered: true}}
	for name, want := range map[string]delivery.Verdict{"asana/task.changed": delivery.Verified, "card_closed": delivery.Invalid} {
		if got := sample(t, name).Verify(sender.Keys{Secrets: offered}, now).Verdict; got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestAMismatchIsNotBlamedOnTheSecretAlone(t *testing.T) {
	stripes := []secret.Secret{{Value: key, Source: "STRIPE_WEBHOOK_SECRET in .env"}}
	for says, m := range map[string]*sender.Message{
		"The scheme is unknown":        senders.Read(request("{}", "Acme-Signature", hexMAC("other"))),
		"add PADDLE_WEBHOOK_SECRET":    sample(t, "paddle/transaction.completed"),
		"Copy the secret":              sample(t, "invoice.paid"),
		"is not from Jira itself":      sample(t, "jira/jira_issue_created"),
		"pass it as --public-url":      senders.Read(request("{}", "Host", "localhost", "X-Square-Hmacsha256-Signature", b64(mac(sha256.New, key, "")))),
		"no Ed25519 public key is set": sample(t, "discord/command"),
	} {
		if d := m.Diagnose(sender.Keys{Secrets: stripes}, true); !strings.Contains(d.Detail, says) || says != "Copy the secret" && strings.Contains(d.Detail, "Copy the secret") && !strings.Contains(says, "Jira") {
			t.Errorf("%s: %s", says, d.Detail)
		}
	}
}

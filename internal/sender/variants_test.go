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

// giteaForm is signed over its payload field, whatever other fields follow it.
func giteaForm(payload, otherFields string) delivery.Request {
	return request("payload="+url.QueryEscape(payload)+otherFields, "Content-Type", "application/x-www-form-urlencoded",
		"X-Gitea-Event", "push", "X-Gitea-Signature", hexMAC(payload))
}

func twilio(path, body, signed string) delivery.Request {
	return at(path, request(body, "X-Twilio-Signature", b64(mac(sha1.New, key, signed))))
}

func TestWaysOfSigningThatNoSampleShows(t *testing.T) {
	const body = `{"type":"a.b"}`
	sha1Of := func(text string) []byte { return mac(sha1.New, key, text) }
	standard := func(key string, more ...string) delivery.Request {
		more = append(more, "webhook-id", "m", "webhook-timestamp", stamp)
		return request(body, append(more, "webhook-signature", "v1,"+b64(mac(sha256.New, key, "m."+stamp+"."+body)))...)
	}
	square := func(url string, more ...string) delivery.Request {
		return request(body, append(more, "X-Square-Hmacsha256-Signature", b64(mac(sha256.New, key, url+body)))...)
	}
	hubspot := func(version, signed string) delivery.Request {
		return request(body, "X-HubSpot-Signature-Version", version, "X-HubSpot-Signature", sumHex(signed))
	}
	const rawKey, date = "0123456789abcdef", "2026-03-02T09:15:04Z"
	whsec, digestPath := "whsec_"+b64([]byte(rawKey)), "/t?bodySHA256="+sumHex(body)
	for _, c := range []struct {
		name, secret string
		r            delivery.Request
	}{
		{"standard: as Polar keys it", "whsec_" + key, standard("whsec_" + key)},
		{"standard: as Supabase shows it", "v1," + whsec, standard(rawKey)},
		{"gitlab: a signing token", whsec, standard(rawKey, "X-Gitlab-Event", "Push Hook")},
		{"github: only SHA-1", key,
			request(body, "X-GitHub-Event", "push", "X-Hub-Signature", "sha1="+hex.EncodeToString(sha1Of(body)))},
		{"gitea: a form", key, giteaForm(body, "")},
		{"shopify: a preview", key,
			request(body, "Shopify-Topic", "a", "Shopify-Hmac-Sha256", b64(mac(sha256.New, key, body)))},
		{"pagerduty: two signatures", key,
			request(body, "X-PagerDuty-Signature", "v1="+hexMAC("old")+",v1="+hexMAC(body))},
		{"woocommerce: an entity", "a&amp;b",
			request(body, "X-WC-Webhook-Topic", "a", "X-WC-Webhook-Signature", b64(mac(sha256.New, "a&b", body)))},
		{"twilio: JSON", key, twilio(digestPath, body, public+digestPath)},
		{"twilio: with its port", key, twilio("/t", "b=2&a=1", public+":443/ta1b2")},
		{"square: no final slash", key, square(public)},
		{"square: behind a proxy", key,
			at("/in", square("https://k7.example.net/in", "X-Forwarded-Host", "k7.example.net"))},
		{"square: by Forwarded", key,
			at("/in", square("http://k7.example.net/in", "Forwarded", `host="k7.example.net";proto=http`))},
		{"hubspot: v1", key, hubspot("v1", key+body)},
		{"hubspot: v2", key, at("/h", hubspot("v2", key+"POST"+public+"/h"+body))},
		{"hubspot: an escaped URL", key, at("/h?to=a%40b", request(body, "X-HubSpot-Request-Timestamp", stamp+"000",
			"X-HubSpot-Signature-v3", b64(mac(sha256.New, key, "POST"+public+"/h?to=a@b"+body+stamp+"000"))))},
		{"postmark: a password", key,
			request(`{"RecordType":"Open"}`, "Authorization", "Basic "+b64([]byte("me:"+key)))},
		{"postmark: a header of its own", key, request(`{"RecordType":"Open"}`, "X-Mine", key)},
		{"generic: a time in the header", key,
			request(body, "Acme-Signature", "t="+stamp+",s="+hexMAC(stamp+"."+body))},
		{"generic: a time beside it", key,
			request(body, "Acme-Time", stamp+"000", "Acme-Seal", b64(mac(sha256.New, key, body+stamp+"000")))},
		{"generic: an RFC 3339 time", key,
			request(body, "Acme-Date", date, "Acme-Sig", "v0="+hexMAC("v0:"+date+":"+body))},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := stored(c.r, "other", c.secret)
			if !strings.HasPrefix(c.name, d.Sender+":") || d.Verdict != delivery.Verified {
				t.Fatalf("%s from %s", d.Verdict, d.Sender)
			}
			// The scheme is remembered: another body, signed later, verifies in the same way.
			m := senders.ReadStored(d).ForFirstURL()
			otherBody := strings.NewReplacer("a.b", "c.d", "a=1", "a=3").Replace(string(m.Body))
			signed, err := edit.WithText(m, otherBody).Sign(c.secret, now.Add(time.Second))
			again := stored(signed, c.secret)
			again.Source, again.Detail = d.Source, d.Detail
			before, after := fmt.Sprintf("%+v", d.Diagnosis), fmt.Sprintf("%+v", again.Diagnosis)
			if err != nil || again.Verdict != delivery.Verified || after != before {
				t.Errorf("signed again: %s, %s (%v), and before: %s", again.Verdict, after, err, before)
			}
		})
	}
}

func TestWhatMustNotVerify(t *testing.T) {
	const body = `{"type":"a.b"}`
	digestPath := "/t?bodySHA256=" + sumHex("another")
	for name, r := range map[string]delivery.Request{
		"a second field beside Gitea's payload": giteaForm(body, "&x=1"),
		"Twilio's URL for another body":         twilio(digestPath, body, public+digestPath),
		"Twilio's URL alone, with JSON":         twilio("/t", body, public+"/t"),
		"a batch with one wrong token": request(
			`{"value":[{"subscriptionId":"s","clientState":"` + key + `"},{"subscriptionId":"s"}]}`),
		"an old HubSpot hash beside a bad v3": request(body, "X-HubSpot-Signature-v3", "AAAA",
			"X-HubSpot-Signature-Version", "v1", "X-HubSpot-Signature", sumHex(key+body)),
		"another header beside a bad signature": request(body, "X-GitHub-Event", "push",
			"X-Hub-Signature-256", "sha256="+hexMAC(""), "X-Other", hexMAC(body)),
		"the secret itself, from Fizzy": request(body, "User-Agent", "fizzy/1", "X-Webhook-Signature", key),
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
		public := []secret.PublicKey{parsed}
		v := m.Verify(sender.Keys{Public: public}, now)
		if err != nil || v.Verdict != delivery.Verified || v.Diagnosis.Source != "--public-key" || m.CanResign() {
			t.Errorf("%s: %s from %q (%v)", name, v.Verdict, v.Diagnosis.Source, err)
		}
		forged := senders.Read(request("{}", "X-Signature", hex.EncodeToString(mac(sha256.New, text, "{}"))))
		got := forged.Verify(sender.Keys{Secrets: secrets(text), Public: public}, now).Verdict
		if got != delivery.Invalid {
			t.Errorf("an HMAC with the key of %s is %s", name, got)
		}
		d := sample(t, name).Diagnose(sender.Keys{Secrets: secrets(text)}, true)
		if !strings.Contains(d.Detail, "--public-key") {
			t.Errorf("given as a secret: %s", d.Detail)
		}
	}
}

func TestAnOfferedKeyVerifiesOnlyItsSender(t *testing.T) {
	offered := []secret.Secret{{Value: sender.TestSecret, Origin: secret.Offered, Owner: "asana", Strict: true}}
	for name, want := range map[string]delivery.Verdict{
		"asana/task.changed": delivery.Verified, "card_closed": delivery.Invalid,
	} {
		if got := sample(t, name).Verify(sender.Keys{Secrets: offered}, now).Verdict; got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestAMismatchIsNotBlamedOnTheSecretAlone(t *testing.T) {
	stripes := []secret.Secret{{Value: key, Source: "STRIPE_WEBHOOK_SECRET in .env", Owner: "stripe"}}
	square := request("{}", "Host", "localhost", "X-Square-Hmacsha256-Signature", b64(mac(sha256.New, key, "")))
	for says, m := range map[string]*sender.Message{
		"The scheme is unknown":        senders.Read(request("{}", "Acme-Signature", hexMAC("other"))),
		"add PADDLE_WEBHOOK_SECRET":    sample(t, "paddle/transaction.completed"),
		"Copy the secret":              sample(t, "invoice.paid"),
		"is not from Jira itself":      sample(t, "jira/jira_issue_created"),
		"pass it as --public-url":      senders.Read(square),
		"no Ed25519 public key is set": sample(t, "discord/command"),
	} {
		d := m.Diagnose(sender.Keys{Secrets: stripes}, true)
		mayBlameSecret := says == "Copy the secret" || strings.Contains(says, "Jira")
		if !strings.Contains(d.Detail, says) || !mayBlameSecret && strings.Contains(d.Detail, "Copy the secret") {
			t.Errorf("%s: %s", says, d.Detail)
		}
	}
}

package sender_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"net/http"
	"strings"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

const key = testkit.Secret

var now = time.Unix(1772442904, 0)

func request(body string, headers ...string) delivery.Request {
	r := delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{}, Body: []byte(body)}
	for i := 0; i < len(headers); i += 2 {
		r.Header.Add(headers[i], headers[i+1])
	}
	return r
}

func secrets(values ...string) (list []secret.Secret) {
	for i, value := range values {
		list = append(list, secret.Secret{Value: value, Source: fmt.Sprint("SOURCE_", i)})
	}
	return list
}

func verdict(r delivery.Request, values ...string) delivery.Verdict {
	v := senders.Read(r).Verify(sender.Keys{Secrets: secrets(values...)}, now).Verdict
	return v
}

func mac(h func() hash.Hash, key, text string) []byte {
	m := hmac.New(h, []byte(key))
	m.Write([]byte(text))
	return m.Sum(nil)
}

func hexMAC(text string) string { return hex.EncodeToString(mac(sha256.New, key, text)) }

var b64 = base64.StdEncoding.EncodeToString

var firstSenders = []string{
	"fizzy", "fluid", "bugtome", "fsckmsft", "github", "stripe", "slack", "shopify", "standard", "generic",
}

// signedBy signs as each sender does, without the code under test, and names the headers that are covered.
func signedBy(from, body string, at time.Time) (r delivery.Request, covered []string) {
	stamp := fmt.Sprint(at.Unix())
	var others, signed []string // names and values
	switch from {
	case "fizzy":
		others, signed = []string{"User-Agent", "Fizzy/1.0.0 Webhook"}, []string{"X-Webhook-Signature", hexMAC(body)}
	case "fluid":
		others, signed = []string{"X-Fluid-Event", "Create"}, []string{"X-Hub-Signature-256", hexMAC(body)}
	case "bugtome":
		signed = []string{"X-BugToMe-Timestamp", stamp, "X-BugToMe-Signature", "sha256=" + hexMAC(stamp+"."+body)}
	case "fsckmsft":
		signed = []string{"X-fsckmsft-Signature", "sha256=" + hexMAC(body)}
	case "github":
		others, signed = []string{"X-GitHub-Event", "push"}, []string{"X-Hub-Signature-256", "sha256=" + hexMAC(body)}
	case "stripe":
		signed = []string{"Stripe-Signature", "t=" + stamp + ",v1=" + hexMAC(stamp+"."+body)}
	case "slack":
		signed = []string{"X-Slack-Request-Timestamp", stamp, "X-Slack-Signature", "v0=" + hexMAC("v0:"+stamp+":"+body)}
	case "shopify":
		others = []string{"X-Shopify-Topic", "a/b"}
		signed = []string{"X-Shopify-Hmac-Sha256", b64(mac(sha256.New, key, body))}
	case "standard":
		decoded, _ := base64.StdEncoding.DecodeString(key)
		digest := b64(mac(sha256.New, string(decoded), "msg_1."+stamp+"."+body))
		signed = []string{"webhook-id", "msg_1", "webhook-timestamp", stamp, "webhook-signature", "v1," + digest}
	default:
		signed = []string{"Acme-Digest", hexMAC(body)}
	}
	for i := 0; i < len(signed); i += 2 {
		covered = append(covered, signed[i])
	}
	return request(body, append(others, signed...)...), covered
}

func TestPublishedVectors(t *testing.T) {
	github := request("Hello, World!", "X-GitHub-Event", "ping",
		"X-Hub-Signature-256", "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17")
	if got := verdict(github, "It's a Secret to Everybody"); got != delivery.Verified {
		t.Errorf("GitHub's vector is %s", got)
	}
	standard := request(`{"test": 2432232314}`, "webhook-id", "msg_p5jXN8AQM9LWM0D4loKWxJek",
		"webhook-timestamp", "1614265330", "webhook-signature", "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=")
	got := verdictAt(standard, "", time.Unix(1614265330, 0), "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw")
	if got != delivery.Verified {
		t.Errorf("the Standard Webhooks vector is %s", got)
	}
}

func TestAgreesWithTheStandardWebhooksLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whsec := "whsec_" + b64(append(rapid.SliceOfN(rapid.Byte(), 15, 63).Draw(t, "key"), 1))
		id, body := rapid.StringMatching(`[\w{}]{1,30}`).Draw(t, "id"), rapid.SliceOf(rapid.Byte()).Draw(t, "body")
		library, err := standardwebhooks.NewWebhook(whsec)
		if err != nil {
			t.Fatal(err)
		}
		theirs, err := library.Sign(id, now, body)
		r := request(string(body), "webhook-id", id, "webhook-timestamp", stamp, "webhook-signature", "v1,b2xk "+theirs)
		if got := verdict(r, whsec); err != nil || got != delivery.Verified {
			t.Fatalf("the library's signature is %s (%v)", got, err)
		}
		ours, err := senders.Read(r).Sign(whsec, time.Now())
		if err == nil {
			err = library.Verify(ours.Body, ours.Header)
		}
		if err != nil {
			t.Fatalf("the library refuses ours: %v", err)
		}
	})
}

func TestAnyChangeStopsADeliveryVerifying(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := rapid.SampledFrom(firstSenders).Draw(t, "sender")
		r, covered := signedBy(from, string(rapid.SliceOfN(rapid.Byte(), 1, 200).Draw(t, "body")), now)
		if m := senders.Read(r); m.Sender.Name != from || verdict(r, "other", key) != delivery.Verified {
			t.Fatalf("unchanged, it is %s from %s", verdict(r, key), m.Sender.Name)
		}
		change := func(text []byte) []byte {
			at, to := rapid.IntRange(0, len(text)-1).Draw(t, "at"), rapid.ByteRange('!', '~').Draw(t, "to")
			switch rapid.IntRange(0, 2).Draw(t, "how") {
			case 0:
				return append(bytes.Clone(text[:at]), text[at+1:]...)
			case 1:
				return append(append(bytes.Clone(text[:at]), to), text[at:]...)
			}
			if bytes.EqualFold(text[at:at+1], []byte{to}) { // hex has no case
				t.Skip()
			}
			return append(append(bytes.Clone(text[:at]), to), text[at+1:]...)
		}
		if part := rapid.SampledFrom(append(covered, "")).Draw(t, "part"); part == "" {
			r.Body = change(r.Body)
		} else {
			value := string(change([]byte(r.Header.Get(part))))
			r.Header.Set(part, value)
			hasEmptyItem := strings.Contains(value, ",,") || strings.HasPrefix(value, ",")
			hasPrefix := from == "generic" && strings.HasSuffix(strings.Trim(value, `"`), hexMAC(string(r.Body)))
			if hasEmptyItem || hasPrefix {
				t.Skip() // it is still the same signature
			}
		}
		if verdict(r, "other", key) == delivery.Verified {
			t.Fatalf("still verified: %v %q", r.Header, r.Body)
		}
	})
}

func TestOurSignaturesMatchEachSenders(t *testing.T) {
	for _, from := range firstSenders {
		want, _ := signedBy(from, `{"a":1}`, now)
		old, _ := signedBy(from, `{"old":true}`, now.Add(-time.Hour))
		m, _ := senders.ReadSigned(old, key)
		old.Body = want.Body
		got, err := m.Replace(old).Sign(key, now)
		digest := func(r delivery.Request) string {
			return strings.TrimPrefix(r.Header.Get(m.Signing().Header), "sha256=")
		}
		if err != nil || digest(got) != digest(want) {
			t.Errorf("%s: got %v (%v), want %v", from, got.Header, err, want.Header)
		}
	}
}

func TestSigningLeavesNoSignatureOfTheOldSecret(t *testing.T) {
	r, _ := signedBy("github", "{}", now)
	r.Header.Set("X-Hub-Signature", "sha1="+hex.EncodeToString(mac(sha1.New, key, "{}")))
	signed, err := senders.Read(r).Sign("new", now)
	want := "sha1=" + hex.EncodeToString(mac(sha1.New, "new", "{}"))
	if err != nil || signed.Header.Get("X-Hub-Signature") != want {
		t.Errorf("got %v (%v), want %s", signed.Header, err, want)
	}
}

func TestTolerance(t *testing.T) {
	for _, c := range []struct {
		from string
		age  time.Duration
		want delivery.Verdict
	}{
		{"stripe", 300 * time.Second, delivery.Verified}, {"stripe", 301 * time.Second, delivery.Stale},
		{"stripe", -time.Hour, delivery.Verified},
		{"slack", 301 * time.Second, delivery.Stale}, {"slack", -300 * time.Second, delivery.Verified},
		{"slack", -301 * time.Second, delivery.Stale},
		{"standard", 301 * time.Second, delivery.Stale}, {"standard", -301 * time.Second, delivery.Stale},
		{"bugtome", 4 * time.Hour, delivery.Verified},
	} {
		r, _ := signedBy(c.from, "{}", now.Add(-c.age))
		v := senders.Read(r).Verify(sender.Keys{Secrets: secrets(key)}, now)
		got, d := v.Verdict, v.Diagnosis
		if noted := d.Detail != ""; got != c.want || noted != (got == delivery.Stale || c.from == "bugtome") {
			t.Errorf("%s, %v old: %s (%q), want %s", c.from, c.age, got, d.Detail, c.want)
		}
	}
}

func TestWhichSecretsAreKeys(t *testing.T) {
	withEmptyKey := func(text string) []byte { return mac(sha256.New, "", text) }
	standard := request("{}", "svix-id", "m", "svix-timestamp", stamp,
		"svix-signature", "v1,"+b64(withEmptyKey("m."+stamp+".{}")))
	fizzy := testkit.FromFizzy([]byte("{}"), "")
	for _, c := range []struct {
		name   string
		r      delivery.Request
		secret string
		want   delivery.Verdict
	}{
		{"trimmed", testkit.FromFizzy(nil, key), ` "` + key + `" `, delivery.Verified},
		{"as typed", testkit.FromFizzy(nil, key+" "), key + " ", delivery.Verified},
		{"blank", fizzy, `  ""`, delivery.Invalid},
		{"zeros", fizzy, "\x00\x00", delivery.Invalid},
		{"empty once decoded", standard, "whsec_", delivery.Invalid},
		{"zeros once decoded", standard, "whsec_AAAA", delivery.Invalid},
		{"not base64", standard, "not base64!", delivery.Invalid},
	} {
		if got := verdict(c.r, c.secret); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
	if got := verdict(fizzy); got != delivery.Unchecked {
		t.Errorf("with no secret: %s", got)
	}
}

func TestAnUnknownSendersSchemeIsFound(t *testing.T) {
	const body = `{"type":"order.paid"}`
	hashes := map[string]func() hash.Hash{"SHA-1": sha1.New, "SHA-256": sha256.New, "SHA-512": sha512.New}
	for algorithm, h := range hashes {
		for encoding, encode := range map[string]func([]byte) string{"hex": hex.EncodeToString, "base64": b64} {
			for _, prefix := range []string{"", "hmac="} {
				digest := prefix + encode(mac(h, key, body))
				r := request(body, "X-Request-Id", strings.Repeat("ab", 32), "Odd-Name", digest)
				v := senders.Read(r).Verify(sender.Keys{Secrets: secrets("other", key)}, now)
				got, d := v.Verdict, v.Diagnosis
				described := containsAll(d.Detail, "Odd-Name", algorithm, encoding, prefix)
				if got != delivery.Verified || d.Source != "SOURCE_1" || !described {
					t.Errorf("%s %s %q: %s, %+v", algorithm, encoding, prefix, got, d)
				}
			}
		}
	}
	for header, want := range map[string]delivery.Verdict{
		"X-Acme-Hmac": delivery.Invalid, "Signature": delivery.Invalid, "X-Design": delivery.Unsigned,
	} {
		if got := verdict(request(body, header, hexMAC("other")), key); got != want {
			t.Errorf("a wrong digest in %s: %s, want %s", header, got, want)
		}
	}
}

func containsAll(text string, parts ...string) bool {
	for _, part := range parts {
		if !strings.Contains(text, part) {
			return false
		}
	}
	return true
}

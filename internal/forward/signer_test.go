package forward

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func ringOf(secrets ...secret.Secret) *secret.Keyring {
	ring := &secret.Keyring{}
	for _, s := range secrets {
		ring.Add(s)
	}
	return ring
}

func TestWhatIsSignedUnasked(t *testing.T) {
	own, other := secret.Secret{Value: testkit.Secret, Source: "own"}, secret.Secret{Value: "x", Source: "other"}
	issued := secret.IssuedFor("Brand", "y")
	unsigned := delivery.Request{Header: http.Header{"Stripe-Signature": {""}}, Body: []byte("{}")}
	stripe, err := sender.BuiltIn().Read(unsigned).Sign(own.Value, time.Now().Add(-time.Hour))
	must(t, err)
	waited := received(stripe, delivery.Verified)
	waited.ReceivedAt = time.Now().Add(-time.Hour)
	from := func(verdict delivery.Verdict, source string) *delivery.Delivery {
		d := received(event("1"), verdict)
		d.Source, d.ReceivedAt = source, waited.ReceivedAt
		return d
	}
	fetched := from(delivery.Fetched, "")
	fetched.Header.Del("X-Webhook-Signature")
	stripes := secret.Secret{Value: "s", Source: "stripe's", Owner: "stripe"}
	fizzys := secret.Secret{Value: "z", Source: "fizzy's", Owner: sender.Fizzy}
	chosen, unchosen := Signer{With: other, Secrets: ringOf(own)}, Signer{Secrets: ringOf(issued, other, own)}
	for name, c := range map[string]struct {
		signer Signer
		d      *delivery.Delivery
		want   string
	}{
		"unchecked":                    {chosen, from(delivery.Unchecked, ""), ""},
		"invalid":                      {chosen, from(delivery.Invalid, ""), ""},
		"unsigned":                     {chosen, from(delivery.Unsigned, ""), ""},
		"stale":                        {chosen, from(delivery.Stale, "own"), ""},
		"verified, with a choice":      {chosen, from(delivery.Verified, "own"), "other"},
		"verified":                     {unchosen, from(delivery.Verified, "own"), ""},
		"fetched, with Stripe's first": {Signer{Secrets: ringOf(stripes, fizzys)}, fetched, "fizzy's"},
		"fetched, with only Stripe's":  {Signer{Secrets: ringOf(stripes)}, fetched, "stripe's"},
		"issued, with only Stripe's":   {Signer{Secrets: ringOf(stripes)}, from(delivery.Verified, issued.Source), ""},
		"by an earlier run's issue": {Signer{Secrets: ringOf(other)}, from(delivery.Verified, issued.Source),
			"other"},
		"fetched":                 {Signer{Secrets: ringOf(issued, other)}, fetched, "other"},
		"fetched, with none":      {Signer{Secrets: ringOf(issued)}, fetched, ""},
		"a timestamp that waited": {unchosen, waited, "own"},
	} {
		if got, _ := c.signer.automatic(c.d, sender.BuiltIn().ReadStored(c.d)); got.Source != c.want {
			t.Errorf("%s is signed with %q, want %q", name, got.Source, c.want)
		}
	}
}

func TestAKeyThatAnotherSenderOfferedNeverSigns(t *testing.T) {
	offered := secret.Secret{Value: "a stranger's key", Origin: secret.Offered, Owner: "asana", Strict: true}
	signer, d := Signer{Secrets: ringOf(offered)}, received(event("1"), delivery.Fetched)
	d.Header.Del("X-Webhook-Signature")
	m := signer.outgoing(d)
	unasked, _ := signer.automatic(d, m)
	if asked, _ := signer.Choose(m, d); unasked.Value != "" || asked.Value != "" {
		t.Errorf("a fetched event is signed with %q, and replayed with %q", unasked.Value, asked.Value)
	}
}

func TestAReplayNeverSendsAPlaceholder(t *testing.T) {
	b, app := newBench(t), testkit.NewApp(t, nil)
	b.storeWithToken("--secret")
	b.Signer.Secrets.Add(secret.Secret{Value: "whsec_stripes", Source: "STRIPE", Owner: "stripe"})
	to, _ := ParseTarget(app.URL)
	unchanged := func(m *sender.Message) (*sender.Message, error) { return m, nil }
	for _, r := range []Replay{{Delivery: b.get(1)}, {Delivery: b.get(1), Edit: unchanged}} {
		if _, err := b.Replay(t.Context(), r, to); err == nil || len(app.Requests()) > 0 {
			t.Errorf("the app got %v (%v)", app.Requests(), err)
		}
	}
}

func TestHistoryKeepsNoTokenThatAReplayPutInABody(t *testing.T) {
	b, app := newBench(t), testkit.NewApp(t, nil)
	f, err := fixtures.Sample("graph/created")
	must(t, err)
	b.store(delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body}, delivery.Verified)
	b.Signer.With = secret.Secret{Value: "short"}
	b.replay(Replay{Delivery: b.get(1)}, app.URL)
	sent, kept := string(app.Requests()[0].Body), string(b.get(1).Forwards[0].SentBody)
	if !strings.Contains(sent, `"short"`) || kept != strings.ReplaceAll(sent, `"short"`, `"[masked]"`) {
		t.Errorf("it sent %s, and kept %s", sent, kept)
	}
}

func TestACurlCommandHoldsNoOfferedKey(t *testing.T) {
	to, _ := ParseTarget("3000")
	body := []byte(`{"verification_token":"secret_offered"}`)
	if got := to.Curl(delivery.Request{Method: http.MethodPost, Path: "/", Body: body}); strings.Contains(got,
		"offered") {
		t.Error(got)
	}
}

package forward

import (
	"net/http"
	"testing"
	"time"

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
	own, other, issued := secret.Secret{Value: testkit.Secret, Source: "own"}, secret.Secret{Value: "x", Source: "other"}, secret.IssuedFor("Brand", "y")
	stripe, err := sender.BuiltIn().Read(delivery.Request{Header: http.Header{"Stripe-Signature": {""}}, Body: []byte("{}")}).Sign(own.Value, time.Now().Add(-time.Hour))
	must(t, err)
	waited := received(stripe, delivery.Verified)
	waited.ReceivedAt = time.Now().Add(-time.Hour)
	from := func(verdict delivery.Verdict, source string) *delivery.Delivery {
		d := received(event("1"), verdict)
		d.Source, d.ReceivedAt = source, waited.ReceivedAt
		return d
	}
	chosen, unchosen := Signer{With: other, Secrets: ringOf(own)}, Signer{Secrets: ringOf(issued, other, own)}
	for name, c := range map[string]struct {
		signer Signer
		d      *delivery.Delivery
		want   string
	}{
		"unchecked":                 {chosen, from(delivery.Unchecked, ""), ""},
		"invalid":                   {chosen, from(delivery.Invalid, ""), ""},
		"unsigned":                  {chosen, from(delivery.Unsigned, ""), ""},
		"stale":                     {chosen, from(delivery.Stale, "own"), ""},
		"verified, with a choice":   {chosen, from(delivery.Verified, "own"), "other"},
		"verified":                  {unchosen, from(delivery.Verified, "own"), ""},
		"by an earlier run's issue": {unchosen, from(delivery.Verified, secret.IssuedFor("Web", "").Source), "other"},
		"fetched":                   {unchosen, from(delivery.Fetched, ""), "other"},
		"fetched, with none":        {Signer{Secrets: ringOf(issued)}, from(delivery.Fetched, ""), ""},
		"a timestamp that waited":   {unchosen, waited, "own"},
	} {
		if got, _ := c.signer.automatic(c.d, sender.BuiltIn().ReadStored(c.d)); got.Source != c.want {
			t.Errorf("%s is signed with %q, want %q", name, got.Source, c.want)
		}
	}
}

func TestChooseTakesTheSecretThatTheAppMostLikelyHolds(t *testing.T) {
	first, named, issued := secret.Secret{Value: "a", Source: "first"}, secret.Secret{Value: "b", Source: "FIZZY_WEBHOOK_SECRET"}, secret.IssuedFor("Brand", "c")
	for _, c := range []struct {
		ring             *secret.Keyring
		verifiedBy, want string
	}{
		{ringOf(first, named), "first", "first"},
		{ringOf(first, named), "", named.Source},
		{ringOf(issued, first), issued.Source, "first"},
		{ringOf(issued), issued.Source, issued.Source},
		{ringOf(), "", ""},
	} {
		if got, _ := (Signer{Secrets: c.ring}).Choose(sender.BuiltIn().Read(event("1")), c.verifiedBy); got.Source != c.want {
			t.Errorf("among %v it chose %q, want %q", c.ring.All(), got.Source, c.want)
		}
	}
}

package forward

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties()
	m.Run()
}

// The senders differ in how they sign: an HMAC, one with a time, a key in base64, and two that send the secret itself.
var propertySamples = []string{
	"card_closed", "stripe/invoice.paid", "github/issues.opened", "standard/contact.created",
	"gitlab/Issue_Hook", "telegram/message",
}

var propertyValues = []string{"first-secret-1", "second-secret-2", "third-secret-3", "whsec_Zm91cnRoLXNlY3JldA=="}

// drawSecret draws a secret as one of the ways of giving it would make it.
func drawSecret(t *rapid.T) secret.Secret {
	s := secret.Secret{Value: rapid.SampledFrom(propertyValues).Draw(t, "value")}
	owner := rapid.SampledFrom([]string{"fizzy", "stripe", "github", "gitlab", "asana"}).Draw(t, "owner")
	switch s.Source = rapid.SampledFrom([]string{
		"--secret", "--secret-for", "prompt", "offer", "issued", "named", "unnamed", "usual", "reference",
	}).Draw(t, "source"); s.Source {
	case "--secret-for":
		s.Owner, s.Strict = owner, true
	case "prompt":
		s.Origin = secret.Prompt
	case "offer":
		s.Origin, s.Owner, s.Strict = secret.Offered, owner, true
	case "issued":
		s = secret.IssuedFor("Brand", s.Value)
	case "named":
		s.Origin, s.Owner = secret.File, owner
	case "unnamed":
		s.Origin = secret.Environment
	case "usual":
		s.Origin, s.Owner, s.Strict, s.Found = secret.File, owner, true, true
	case "reference":
		s.Value, s.Origin, s.Owner, s.Unresolved = "", secret.File, owner, true
	}
	return s
}

// fate is all that becomes of one request: its verdict, and the secret that each way of sending it on would use.
type fate struct {
	verdict                       delivery.Verdict
	forwarded, replayed, asSample string
	revealed                      bool
}

func fateOf(r delivery.Request, fetched, flagsFirst bool, arriving, later []secret.Secret) fate {
	r.Header = r.Header.Clone()
	d, ring := received(r, delivery.Fetched), ringOf(arriving...)
	if !fetched {
		v := sender.BuiltIn().Read(r).Verify(sender.Keys{Secrets: ring.All()}, d.ReceivedAt)
		d.Verdict, d.Diagnosis = v.Verdict, v.Diagnosis
	}
	sample := sender.BuiltIn().Read(r)
	d.Header = r.Header.Clone()
	secret.Conceal(&d.Request, ring.All())

	signer := Signer{Secrets: ringOf(later...), FlagsFirst: flagsFirst}
	m := signer.outgoing(d)
	forwarded, _ := signer.automatic(d, m)
	replayed, _ := signer.Choose(m, d)
	asSample, _ := signer.Choose(sample, nil)
	return fate{d.Verdict, forwarded.Value, replayed.Value, asSample.Value, reflect.DeepEqual(m.Header, r.Header)}
}

func TestOrderChangesNothingAndNoSecretLeavesForAnotherSender(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, err := fixtures.Sample(rapid.SampledFrom(propertySamples).Draw(t, "sample"))
		if err != nil {
			t.Fatal(err)
		}
		sendersOwn := rapid.SampledFrom(propertyValues).Draw(t, "the sender signs with")
		f, _ = fixtures.Sign(f, sendersOwn, time.Now()) // an unsigned one would fail the checks below
		r := delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body}
		m := sender.BuiltIn().Read(r)
		fetched := m.Sender.Name == sender.Fizzy && rapid.Bool().Draw(t, "fetched")
		if fetched {
			r.Header.Del("X-Webhook-Signature")
		}
		secrets := rapid.SliceOfN(rapid.Custom(drawSecret), 0, 5).Draw(t, "secrets")
		shuffled, flagsFirst := rapid.Permutation(secrets), rapid.Bool().Draw(t, "a command")
		got := fateOf(r, fetched, flagsFirst, secrets, secrets)
		again := fateOf(r, fetched, flagsFirst, shuffled.Draw(t, "on arrival"), shuffled.Draw(t, "after a restart"))
		if got != again || !got.revealed {
			t.Fatalf("%+v, and in another order %+v", got, again)
		}

		held := func(value string, fits func(secret.Secret) bool) bool {
			return slices.ContainsFunc(secrets, func(s secret.Secret) bool { return s.Value == value && fits(s) })
		}
		serves := func(s secret.Secret) bool { return s.Owner == "" || s.Owner == m.Sender.Name }
		hasOwn := slices.ContainsFunc(secrets,
			func(s secret.Secret) bool { return s.Owner == m.Sender.Name && !s.Found })
		mayBorrow := func(s secret.Secret) bool { return !hasOwn && !s.Strict }
		verifies := held(sendersOwn, serves) || held(sendersOwn, mayBorrow)
		if !fetched && verifies != (got.verdict == delivery.Verified) {
			t.Fatalf("it is %s", got.verdict)
		}
		for _, used := range []string{got.forwarded, got.replayed, got.asSample} {
			cameWithIt := used == sendersOwn && verifies && !fetched
			borrowed := !m.Signing().Kind.IsSecret() && held(used, mayBorrow)
			if used != "" && !held(used, serves) && !cameWithIt && !borrowed {
				t.Fatalf("%s goes out with %s", m.Sender.Name, used)
			}
		}
	})
}

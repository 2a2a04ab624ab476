package forward

import (
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Signer chooses the secret for what goes to the user's app.
type Signer struct {
	With    secret.Secret // the user's choice, if they made one
	Secrets *secret.Keyring
	Senders sender.Table
}

// Choose picks the secret that the app most likely holds: the user's choice,
// the one that verified the delivery, one named after the sender, or the first.
func (s Signer) Choose(m *sender.Message, verifiedBy string) (secret.Secret, bool) {
	switch {
	case m.NeedsPrivateKey():
		return secret.Secret{}, false
	case s.With.Value != "":
		return s.With, true
	}
	usable := slices.DeleteFunc(slices.Clone(secret.For(m.Sender.Name, s.Secrets.All())), func(c secret.Secret) bool { return !m.CanSignWith(c.Trimmed()) })
	for _, fits := range []func(secret.Secret) bool{
		func(c secret.Secret) bool { return !c.Issued && c.Source == verifiedBy },
		func(c secret.Secret) bool { return c.IsNamedFor(m.Sender.Name) },
		func(c secret.Secret) bool { return !c.Issued },
		func(c secret.Secret) bool { return c.Source == verifiedBy },
	} {
		if i := slices.IndexFunc(usable, fits); i >= 0 {
			return usable[i], true
		}
	}
	return secret.Secret{}, false
}

// TestKeyPair is the source of a signature for a sender whose private key fizztap does not have.
const TestKeyPair = "the published test key pair"

// SignAfresh signs a message as if it were new, with the public test secret if
// there is no other, and names the secret's source.
func (s Signer) SignAfresh(m *sender.Message, verifiedBy string) (r delivery.Request, source string, err error) {
	chosen, ok := s.Choose(m, verifiedBy)
	if !ok {
		chosen = secret.Secret{Value: m.TestSecret(), Source: "the public test secret"}
	}
	if m.NeedsPrivateKey() {
		chosen.Source = TestKeyPair
	}
	r, err = m.SignAfresh(chosen.Trimmed(), time.Now())
	return r, chosen.Source, err
}

// A signed timestamp that has waited this long is renewed, before the app finds it stale.
const renewAfter = 30 * time.Second

// automatic picks the secret for a delivery that nobody asked to have signed.
// Only a trusted one gets any, or whoever can reach the port could have a body signed.
func (s Signer) automatic(d *delivery.Delivery, m *sender.Message) (secret.Secret, bool) {
	var fits func(secret.Secret) bool
	switch {
	case !d.Verdict.Trusted() || d.OnlyReads() || !m.CanResign():
		return secret.Secret{}, false
	case s.With.Value != "":
		return s.With, true
	case d.Verdict == delivery.Fetched || secret.WasIssued(d.Source): // it has no signature that the app could check
		fits = func(c secret.Secret) bool { return !c.Issued }
	case time.Since(d.ReceivedAt) > renewAfter && m.Signing().Timed:
		fits = func(c secret.Secret) bool {
			keys := sender.Keys{Secrets: []secret.Secret{c}, PublicURL: d.PublicURL}
			return m.Verify(keys, d.ReceivedAt).Verdict == delivery.Verified
		}
	default:
		return secret.Secret{}, false
	}
	all := secret.For(d.Sender, s.Secrets.All())
	if i := slices.IndexFunc(all, fits); i >= 0 {
		return all[i], true
	}
	return secret.Secret{}, false
}

// All lists every secret that must stay out of what is stored, shown or saved.
func (s Signer) All() []secret.Secret { return append(s.Secrets.Known(), s.With) }

// outgoing reads a stored delivery for sending on.
func (s Signer) outgoing(d *delivery.Delivery) *sender.Message {
	m := s.Senders.ReadStored(d)
	m.Header = m.Header.Clone()
	secret.Reveal(&m.Request, s.Secrets.Known())
	return m
}

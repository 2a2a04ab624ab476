package forward

import (
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Signer signs what goes to the user's app.
type Signer struct {
	With    secret.Secret // from --sign-with, if that was given
	Secrets *secret.Keyring
	Senders sender.Table
	// FlagsFirst is for a command, where a typed secret is the one to sign with.
	FlagsFirst bool
	// Notify, if set, is told when the choice of a secret is only a guess.
	Notify func(string)
}

// Choose picks the secret that the app most likely verifies a message with, or the zero secret if there is none.
// d is the delivery that the message was read from, or nil.
func (s Signer) Choose(m *sender.Message, d *delivery.Delivery) (secret.Secret, error) {
	switch {
	case m.Scheme() == nil || m.NeedsPrivateKey():
		return secret.Secret{}, nil
	case s.With.Value != "":
		return s.With, nil
	}
	need := m.SecretNeed()
	need.FlagsFirst, need.VerifiedBy = s.FlagsFirst, s.verify(m, d).Secret
	need.HasSignature = d != nil && m.Scheme().Present(m.View())
	if d == nil && need.VerifiedBy.Value == m.TestSecret() { // it signs every sample, so it says nothing of the app
		need.VerifiedBy = secret.Secret{}
	}
	chosen, notice, err := secret.For(m.Sender.Name, s.Secrets.All()).ToSign(need)
	if notice != "" && s.Notify != nil {
		s.Notify(notice)
	}
	return chosen, err
}

// verify checks a message with the present keys, as of its arrival. d may be nil.
func (s Signer) verify(m *sender.Message, d *delivery.Delivery) sender.Verification {
	if d == nil {
		return m.Verify(sender.KeysOn(s.Secrets, ""), time.Now())
	}
	return m.Verify(sender.KeysOn(s.Secrets, d.PublicURL), d.ReceivedAt)
}

// TestKeyPair is the source of a signature for a sender whose private key fizztap does not have.
const TestKeyPair = "the published test key pair"

// SignAfresh signs a message as if it were new, and names the secret's source.
// Given the zero secret, it uses the public test secret.
func SignAfresh(m *sender.Message, with secret.Secret) (r delivery.Request, source string, err error) {
	if with.Value == "" {
		with = secret.Secret{Value: m.TestSecret(), Source: "the public test secret"}
	}
	if m.NeedsPrivateKey() {
		with.Source = TestKeyPair
	}
	r, err = m.SignAfresh(with.Trimmed(), time.Now())
	return r, with.Source, err
}

// A signed timestamp that has waited this long is renewed, before the app finds it stale.
const renewAfter = 30 * time.Second

// automatic picks the secret for a forward, or the zero secret to leave its signature alone.
// Only a trusted delivery is signed, or whoever can reach the port could have a body signed.
func (s Signer) automatic(d *delivery.Delivery, m *sender.Message) (secret.Secret, error) {
	switch {
	case !d.Verdict.Trusted() || d.OnlyReads() || !m.CanResign():
	case s.With.Value != "":
		return s.With, nil
	case isUnsignedForApp(d):
		chosen, err := s.Choose(m, d)
		if chosen.Origin != secret.Issued {
			return chosen, err
		}
	case time.Since(d.ReceivedAt) > renewAfter && m.Signing().Timed:
		return s.verify(m, d).Secret, nil
	case secret.Missing(m.Request) != "": // its token has been changed since, which only its own secret can stand for
		if chosen, _ := s.Choose(m, d); chosen.Owner == d.Sender {
			return chosen, nil
		}
	}
	return secret.Secret{}, nil
}

// isUnsignedForApp reports whether a delivery has no signature that the app could check.
func isUnsignedForApp(d *delivery.Delivery) bool {
	return d.Verdict == delivery.Fetched || secret.WasIssued(d.Source)
}

// All lists every secret that must stay out of what is stored, shown or saved.
func (s Signer) All() []secret.Secret { return append(s.Secrets.Known(), s.With) }

// outgoing reads a stored delivery for sending on, with its concealed secrets put back.
func (s Signer) outgoing(d *delivery.Delivery) *sender.Message {
	revealed := *d
	revealed.Header = d.Header.Clone()
	// A GET is relayed unverified, so its body would get a forged event past the check.
	if d.OnlyReads() && !d.Verdict.Trusted() && s.Secrets.Refuses() {
		revealed.Body = nil
	}
	secret.Reveal(&revealed.Request, d.Sender, s.All())
	return s.Senders.ReadStored(&revealed)
}

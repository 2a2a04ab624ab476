package sender

import (
	"cmp"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// recallScheme rebuilds the scheme that verified a stored delivery. It returns nil if the diagnosis names none.
func (m *Message) recallScheme(d delivery.Diagnosis) (s *signature.Scheme) {
	r := m.View()
	own := slices.IndexFunc(m.Sender.schemes, func(s scheme) bool {
		return s.appliesTo(r) && s.Place(r).Name == d.SignatureHeader && s.Spec().Algorithm == d.Algorithm
	})
	switch {
	case d.SignatureHeader == "":
		if d.KeyAsText || d.Unpacked {
			s = m.Scheme()
		}
	case own >= 0 && d.Signs == "" && !m.Sender.IsUnknown():
		s = m.Sender.schemes[own].Scheme
	default:
		s = signature.Recall(r, d)
	}
	if s != nil && d.Unpacked {
		s = s.OverUnpackedBody()
	}
	if s != nil && d.KeyAsText {
		return s.WithKeyAsText()
	}
	return s
}

// guessScheme reads a scheme off the headers of a request that does not have its sender's own signature.
func (m *Message) guessScheme(r *selector.Request) *signature.Scheme {
	if !m.Sender.IsUnknown() && m.Sender.hasOwnSignature(r) {
		return nil
	}
	s, holdsDigest := signature.Guess(r)
	if holdsDigest || m.Sender.IsUnknown() {
		return s
	}
	return nil
}

// signsAnyWay reports whether nothing is known of how the sender signs, so that the request alone can say.
func (s *Sender) signsAnyWay() bool { return s.IsUnknown() || len(s.schemes) == 0 }

// Scheme returns the scheme that the message is signed in, or would be. It is nil for a sender that never signs.
func (m *Message) Scheme() *signature.Scheme {
	if m.matched != nil {
		return m.matched
	}
	r := m.View()
	guessed := m.guessScheme(r)
	if guessed != nil && m.Sender.signsAnyWay() {
		return guessed
	}
	var claimed, present, first *signature.Scheme
	for _, s := range m.Sender.schemes {
		if !s.appliesTo(r) {
			continue
		}
		first = cmp.Or(first, s.Scheme)
		if present == nil && s.Present(r) {
			present = s.Scheme
		}
		if claimed == nil && s.Claimed(r) {
			claimed = s.Scheme
		}
	}
	return cmp.Or(claimed, present, first)
}

// Signing describes how the message is signed. It needs no secret, and is zero for a sender that never signs.
func (m *Message) Signing() signature.Signing {
	s, url := m.Scheme(), "<the URL>"
	if s == nil {
		return signature.Signing{}
	}
	if m.arrivedAt.Base != "" {
		url = m.arrivedAt.With(m.OriginPath())
	}
	return s.Explain(m.View(), url)
}

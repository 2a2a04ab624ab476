package sender

import (
	"cmp"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// Verify checks the signature over the raw body, as of the time at. It does no
// more work than that: for an invalid or unsigned message, Diagnose says why.
func (m *Message) Verify(secrets []secret.Secret, at time.Time) (delivery.Verdict, delivery.Diagnosis) {
	m.proof = nil
	if len(secrets) == 0 && len(m.PublicKeys) == 0 {
		return delivery.Unchecked, delivery.Diagnosis{}
	}
	r, keys, signed := m.view(), m.keys(secrets), false
	for _, s := range m.sender.schemes {
		if m.sender.isUnknown() || !s.appliesTo(r) || !s.Present(r) || signed && s.fallback {
			continue
		}
		signed = true
		if match, ok := s.Verify(r, keys, m.urlsFor(s.Scheme)); ok {
			return m.accept(match, m.noteOwn(r, match), at)
		}
	}
	if signed {
		return delivery.Invalid, delivery.Diagnosis{}
	}
	return m.search(r, keys, at)
}

// search is for a request that does not have its sender's own signature.
func (m *Message) search(r *selector.Request, keys signature.Keys, at time.Time) (delivery.Verdict, delivery.Diagnosis) {
	match, ok := signature.Discover(r, keys)
	if ok {
		match, ok = m.recheckTolerance(r, keys, match)
	}
	if !ok && m.sender.declared.AnyHeader {
		match, ok = signature.DiscoverToken(r, keys)
	}
	switch {
	case ok:
		return m.accept(match, m.noteDiscovered(r, match.Scheme), at)
	case m.guess(r) != nil:
		return delivery.Invalid, delivery.Diagnosis{}
	}
	return delivery.Unsigned, delivery.Diagnosis{}
}

// recheckTolerance judges a request that also passes for a sender with a tolerance by that sender's scheme.
// Otherwise a stale signature would verify, and be renewed for the app, once a second sender's header was added.
func (m *Message) recheckTolerance(r *selector.Request, keys signature.Keys, discovered signature.Match) (signature.Match, bool) {
	for _, other := range known().senders {
		for _, s := range other.schemes {
			if s.Tolerance() > 0 && s.Present(r) && other.recognise.Holds(r) {
				return s.Verify(r, keys, m.urlsFor(s.Scheme))
			}
		}
	}
	return discovered, true
}

func (m *Message) accept(match signature.Match, d delivery.Diagnosis, at time.Time) (delivery.Verdict, delivery.Diagnosis) {
	m.matched = match.Scheme
	if match.KeyAsText {
		m.matched = match.Scheme.WithKeyAsText()
	}
	stale, remark := match.JudgeTime(at, m.sender.Title)
	d.Source, d.Detail, d.KeyAsText = match.Source, words(d.Detail, remark), match.KeyAsText
	if stale {
		return delivery.Stale, d
	}
	m.proof = &match
	return delivery.Verified, d
}

// noteOwn records which of its sender's schemes matched, if there is a choice.
func (m *Message) noteOwn(r *selector.Request, match signature.Match) (d delivery.Diagnosis) {
	if len(m.sender.schemes) > 1 {
		d.SignatureHeader, d.Algorithm = match.Scheme.Place(r).Name, match.Scheme.Spec().Algorithm
	}
	if match.URL.Base != "" {
		d.SignedBase, d.BareRoot = match.URL.Base, match.URL.BareRoot
	}
	return d
}

func (m *Message) noteDiscovered(r *selector.Request, s *signature.Scheme) delivery.Diagnosis {
	lead := "It is not signed as " + m.sender.Title + " usually signs, but "
	if m.sender.isUnknown() {
		lead = "The sender is unknown, but "
	}
	found := s.Finding(r)
	return delivery.Diagnosis{
		Detail: lead + s.Found(r) + ".", Algorithm: s.Spec().Algorithm,
		SignatureHeader: found.Header, Signs: found.Signs, TimeHeader: found.TimeHeader,
	}
}

// recallScheme undoes noteOwn and noteDiscovered. It returns nil if there is nothing to recall.
func (m *Message) recallScheme(d delivery.Diagnosis) (s *signature.Scheme) {
	r := m.view()
	own := slices.IndexFunc(m.sender.schemes, func(s scheme) bool {
		return s.appliesTo(r) && s.Place(r).Name == d.SignatureHeader && s.Spec().Algorithm == d.Algorithm
	})
	switch {
	case d.SignatureHeader == "":
		if d.KeyAsText {
			s = m.scheme()
		}
	case own >= 0 && d.Signs == "" && !m.sender.isUnknown():
		s = m.sender.schemes[own].Scheme
	case d.Algorithm == "token":
		s = signature.TokenIn(r, d.SignatureHeader)
	default:
		s = signature.Recall(r, signature.Finding{Header: d.SignatureHeader, Signs: d.Signs, TimeHeader: d.TimeHeader})
	}
	if s != nil && d.KeyAsText {
		return s.WithKeyAsText()
	}
	return s
}

// guess reads a scheme off the headers of a request that does not have its sender's own signature.
func (m *Message) guess(r *selector.Request) *signature.Scheme {
	if !m.sender.isUnknown() && m.sender.hasOwnSignature(r) {
		return nil
	}
	s, holdsDigest := signature.Guess(r)
	if holdsDigest || m.sender.isUnknown() {
		return s
	}
	return nil
}

// scheme is the one that the message is signed in, or would be. It is nil for a sender that never signs.
func (m *Message) scheme() *signature.Scheme {
	if m.matched != nil {
		return m.matched
	}
	r := m.view()
	guessed := m.guess(r)
	if guessed != nil && m.sender.isUnknown() {
		return guessed
	}
	var claimed, present, first *signature.Scheme
	for _, s := range m.sender.schemes {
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

func (m *Message) keys(secrets []secret.Secret) signature.Keys {
	return signature.Keys{Secrets: signature.WithoutPublic(secret.For(m.sender.Name, secrets), m.PublicKeys), Public: m.PublicKeys}
}

func (m *Message) urlsFor(s *signature.Scheme) []signature.URL {
	if !s.CoversURL() {
		return nil
	}
	return signature.URLs(m.Request, m.PublicURL)
}

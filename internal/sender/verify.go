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

// Keys are what a signature is checked with.
type Keys struct {
	Secrets []secret.Secret
	Public  []signature.PublicKey
	// PublicURL is the address that the sender was given, if it is known. A few senders sign it.
	PublicURL string
}

// Verification is the result of checking a signature.
type Verification struct {
	Verdict   delivery.Verdict
	Diagnosis delivery.Diagnosis

	match signature.Match // zero unless a key matched
}

// Verify checks the signature over the raw body, as of the time at. It does no
// more work than that: for an invalid or unsigned message, Diagnose says why.
func (m *Message) Verify(keys Keys, at time.Time) Verification {
	if len(keys.Secrets) == 0 && len(keys.Public) == 0 {
		return Verification{Verdict: delivery.Unchecked}
	}
	v, signed := newVerifier(m, keys), false
	for _, s := range m.Sender.schemes {
		if m.Sender.IsUnknown() || !s.appliesTo(v.request) || !s.Present(v.request) || signed && s.fallback {
			continue
		}
		signed = true
		if match, ok := v.try(s.Scheme); ok {
			return v.judgeTime(match, v.describeOwn(match), at)
		}
	}
	if signed {
		return Verification{Verdict: delivery.Invalid}
	}
	return v.search(at)
}

// SignedAs returns the message to be signed in the scheme that a verification found, if it found one.
func (m *Message) SignedAs(v Verification) *Message {
	next := *m
	next.matched = cmp.Or(v.match.Scheme, m.matched)
	if v.match.KeyAsText {
		next.matched = v.match.Scheme.WithKeyAsText()
	}
	return &next
}

// Diagnose explains a message that Verify found invalid or unsigned. The near
// misses that it tries explain and never verify. Without thorough it does only a little work.
func (m *Message) Diagnose(keys Keys, thorough bool) delivery.Diagnosis {
	v, from := newVerifier(m, keys), m.Sender
	guessed := m.guessScheme(v.request)
	s := cmp.Or(guessed, m.Scheme())
	switch rule := m.answerRule(); {
	case rule != nil && rule.Unsigned:
		return delivery.Diagnosis{Detail: "This handshake proves nothing: anyone could have sent it. " +
			"It was answered, as " + from.Title + " requires."}
	case s == nil:
		return delivery.Diagnosis{Detail: from.WhyUnchecked() + ", and a secret is set. " +
			"To accept it unchecked, pass --allow provider:" + from.Name + "."}
	}
	return s.Diagnose(v.request, v.keys, v.urlsFor(s), signature.Signer{
		Name: from.Name, Title: from.Title, KeyOrders: from.Declared.KeyOrders,
		Unknown: from.IsUnknown() || guessed != nil, Unconfirmed: slices.Contains(from.Declared.Unconfirmed, "signature"),
	}, thorough)
}

// verifier is one check of one message.
type verifier struct {
	message   *Message
	request   *selector.Request
	keys      signature.Keys
	publicURL string
}

func newVerifier(m *Message, keys Keys) verifier {
	secrets := signature.WithoutPublic(secret.For(m.Sender.Name, keys.Secrets), keys.Public)
	return verifier{m, m.View(), signature.Keys{Secrets: secrets, Public: keys.Public}, keys.PublicURL}
}

func (v verifier) try(s *signature.Scheme) (signature.Match, bool) {
	return s.Verify(v.request, v.keys, v.urlsFor(s))
}

func (v verifier) urlsFor(s *signature.Scheme) []signature.URL {
	if !s.CoversURL() {
		return nil
	}
	return signature.URLs(v.request.Request, v.publicURL)
}

// search is for a request that does not have its sender's own signature.
func (v verifier) search(at time.Time) Verification {
	match, ok := signature.Discover(v.request, v.keys)
	if ok {
		match, ok = v.recheckTolerance(match)
	}
	if !ok && v.message.Sender.Declared.AnyHeader {
		match, ok = signature.DiscoverToken(v.request, v.keys)
	}
	switch {
	case ok:
		return v.judgeTime(match, v.describeDiscovered(match.Scheme), at)
	case v.message.guessScheme(v.request) != nil:
		return Verification{Verdict: delivery.Invalid}
	}
	return Verification{Verdict: delivery.Unsigned}
}

// recheckTolerance verifies again, in its scheme, a request that also looks like one from a sender with a time limit.
// Otherwise adding a second sender's header would make a stale signature verify, and be renewed for the app.
func (v verifier) recheckTolerance(discovered signature.Match) (signature.Match, bool) {
	for _, other := range v.message.Senders.All() {
		for _, s := range other.schemes {
			if s.Tolerance() > 0 && s.Present(v.request) && other.Recognise.Holds(v.request) {
				return v.try(s.Scheme)
			}
		}
	}
	return discovered, true
}

// judgeTime gives the verdict on a signature that matched.
func (v verifier) judgeTime(match signature.Match, d delivery.Diagnosis, at time.Time) Verification {
	stale, remark := match.JudgeTime(at, v.message.Sender.Title)
	d.Source, d.Detail, d.KeyAsText = match.Source, words(d.Detail, remark), match.KeyAsText
	d.Unpacked = match.Scheme.SignsUnpackedBody()
	if stale {
		return Verification{delivery.Stale, d, match}
	}
	return Verification{delivery.Verified, d, match}
}

// describeOwn records which of its sender's schemes matched, if there is a choice.
func (v verifier) describeOwn(match signature.Match) (d delivery.Diagnosis) {
	if len(v.message.Sender.schemes) > 1 {
		d.SignatureHeader, d.Algorithm = match.Scheme.Place(v.request).Name, match.Scheme.Spec().Algorithm
	}
	if match.URL.Base != "" {
		d.SignedBase, d.BareRoot = match.URL.Base, match.URL.BareRoot
	}
	return d
}

func (v verifier) describeDiscovered(s *signature.Scheme) delivery.Diagnosis {
	lead := "It is not signed as " + v.message.Sender.Title + " usually signs, but "
	if v.message.Sender.IsUnknown() {
		lead = "The sender is unknown, but "
	}
	found := s.Finding(v.request)
	return delivery.Diagnosis{
		Detail: lead + s.Found(v.request) + ".", Algorithm: s.Spec().Algorithm,
		SignatureHeader: found.Header, Signs: found.Signs, TimeHeader: found.TimeHeader,
	}
}

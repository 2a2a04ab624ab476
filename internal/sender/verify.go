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
	Public  []secret.PublicKey
	// PublicURL is the address that the sender was given, if it is known. A few senders sign it.
	PublicURL string
}

// KeysOn returns all that is on a ring now.
func KeysOn(ring *secret.Keyring, publicURL string) Keys {
	return Keys{Secrets: ring.All(), Public: ring.Public(), PublicURL: publicURL}
}

// Verification is the result of checking a signature.
type Verification struct {
	Verdict   delivery.Verdict
	Diagnosis delivery.Diagnosis
	Secret    secret.Secret // the one that matched, if any

	match signature.Match // zero unless a key matched
}

// Verify checks the signature over the raw body, as of the time at. It does no
// more work than that: for an invalid or unsigned message, Diagnose says why.
func (m *Message) Verify(keys Keys, at time.Time) Verification {
	secrets := secret.For(m.Sender.Name, keys.Secrets).ToVerify()
	refuses := secret.AnyGiven(keys.Secrets) || len(keys.Public) > 0
	if len(secrets) == 0 && !refuses {
		return Verification{Verdict: delivery.Unchecked}
	}
	result := newVerifier(m, keys, secrets).verify(at)
	if result.Verdict == delivery.Verified || refuses {
		return result
	}
	result.Verdict, result.Diagnosis = delivery.Unchecked, delivery.Diagnosis{
		Detail: "No secret from " + secret.List(secret.Sources(secrets)) + " verifies it. " +
			"That was found and not given, so it causes no refusal.",
	}
	return result
}

// HasOwnKey reports whether the user gave a secret or a public key for the message's sender in particular.
func (m *Message) HasOwnKey(keys Keys) bool {
	return secret.For(m.Sender.Name, keys.Secrets).HasOwn || m.NeedsPrivateKey() && len(keys.Public) > 0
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

// verifier is one check of one message.
type verifier struct {
	message   *Message
	request   *selector.Request
	keys      signature.Keys
	publicURL string
}

func newVerifier(m *Message, keys Keys, secrets []secret.Secret) verifier {
	// A sender with a private key has no secret, so what is held for it is its public key, which is for it alone.
	usable, all := slices.Clip(keys.Public), slices.Clip(keys.Public)
	for _, s := range keys.Secrets {
		if owner := m.Senders.Find(s.Owner); owner == nil || !owner.hasPrivateKey() {
			continue
		}
		if public, err := signature.ParsePublicKey(s.Value, s.Source); err == nil {
			if all = append(all, public); s.Owner == m.Sender.Name {
				usable = append(usable, public)
			}
		}
	}
	return verifier{m, m.View(), signature.Keys{Secrets: signature.WithoutPublic(secrets, all), Public: usable},
		keys.PublicURL}
}

func (s *Sender) hasPrivateKey() bool { return len(s.schemes) > 0 && s.schemes[0].Kind().IsPublic() }

func (v verifier) verify(at time.Time) Verification {
	from, signed := v.message.Sender, false
	for _, s := range from.schemes {
		if from.IsUnknown() || !s.appliesTo(v.request) || !s.Present(v.request) || signed && s.fallback {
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
	switch from := v.message.Sender; {
	case ok:
	case from.Declared.AnyHeader:
		match, ok = signature.DiscoverToken(v.request, v.keys, 1)
	case from.signsAnyWay():
		match, ok = signature.DiscoverToken(v.request, v.keys, secret.Distinctive)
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
	// No replaceable sender has a time limit.
	for _, other := range slices.Concat(builtIn().inOrder, v.message.Senders.declared.inOrder) {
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
	result := Verification{Verdict: delivery.Verified, Diagnosis: d, match: match}
	if i := slices.Index(secret.Sources(v.keys.Secrets), match.Source); i >= 0 {
		result.Secret, result.Diagnosis.Owner = v.keys.Secrets[i], v.keys.Secrets[i].Owner
	}
	if stale {
		result.Verdict = delivery.Stale
	}
	return result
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
	switch from := v.message.Sender; {
	case from.IsUnknown():
		lead = "The sender is unknown, but "
	case len(from.schemes) == 0:
		lead = from.Title + " has no signature that fizztap can check, but "
	}
	found := s.Finding(v.request)
	found.Detail = lead + found.Detail + "."
	return found
}

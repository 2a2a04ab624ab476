// Package signature verifies, makes and diagnoses the signatures of webhooks.
// It knows no sender by name: a Spec says all that it needs to know of one.
package signature

import (
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// Kind is the sort of proof that a scheme gives.
type Kind int

// The kinds.
const (
	HMAC      Kind = iota
	PlainHash      // a hash of a text that includes the secret
	JWT            // an HS256 token whose sha256 claim is the body's digest
	Token          // the secret itself
	Basic          // the secret itself, in HTTP Basic authentication
	Ed25519
	ECDSA
)

// IsPublic reports whether a public key verifies the proof, so that only the sender can make one.
func (k Kind) IsPublic() bool { return k == Ed25519 || k == ECDSA }

// IsSecret reports whether the proof is the secret itself.
func (k Kind) IsSecret() bool { return k == Token || k == Basic }

// Scheme is one way to sign a request.
type Scheme struct {
	spec      Spec
	kind      Kind
	place     selector.Places
	format    format
	text      signedText
	algorithm algorithm
	encoding  encoding

	id, timestamp, bodyDigest selector.Places
	tolerance                 time.Duration
	unpacked                  bool // a gzip body is signed as it was before it was compressed
}

// Kind returns the sort of proof that the scheme gives.
func (s *Scheme) Kind() Kind { return s.kind }

// Spec returns what the scheme was made from.
func (s *Scheme) Spec() Spec { return s.spec }

// Place says where the request has, or would have, its signature.
func (s *Scheme) Place(r *selector.Request) selector.Place { return s.place.Pick(r) }

// Places lists where a request may have its signature.
func (s *Scheme) Places() selector.Places { return s.place }

// Tolerance is how old the signed time may be, or zero for any age.
func (s *Scheme) Tolerance() time.Duration { return s.tolerance }

// Present reports whether the request carries a signature in this scheme, right or wrong.
func (s *Scheme) Present(r *selector.Request) bool {
	values := s.Place(r).Values(r)
	return len(values) > 0 && (!s.spec.BlankIsUnsigned || values[0] != "")
}

// Claimed reports whether the request has a signature that is written as this
// scheme writes one. That tells apart two schemes that share a header.
func (s *Scheme) Claimed(r *selector.Request) bool { return len(s.claim(r).signatures) > 0 }

// HoldsOtherDigest reports whether the scheme's header has a whole digest, but not as the scheme writes one.
func (s *Scheme) HoldsOtherDigest(r *selector.Request) bool {
	_, holdsDigest := inferScheme(r, s.Place(r).Name)
	return holdsDigest && len(s.digests(s.claim(r))) == 0
}

// CoversBody reports whether a match shows that the body is the one that was sent.
func (s *Scheme) CoversBody() bool {
	return s.kind == JWT || s.bodyDigest != nil || s.text.has("body") || s.text.has("payload") || s.text.has("form")
}

// CoversURL reports whether the signature depends on the URL that the request is sent to.
func (s *Scheme) CoversURL() bool { return s.text.has("url") }

// A header can hold a thousand signatures, and diagnosis compares each with every guess.
const maxSignatures = 16

// claim is what a request says about its own signature. None of it has been verified.
type claim struct {
	signatures []string // those that fit the format, without the text around them
	unparsed   []string // the parts of the header that do not fit the format
	id, stamp  string
	url        string // the candidate URL that is being tried
}

func (s *Scheme) claim(r *selector.Request) claim {
	c := claim{id: s.id.Get(r), stamp: s.timestamp.Get(r)}
	for _, value := range s.Place(r).Values(r) {
		s.format.read(value, &c)
	}
	if s.spec.PrefixOptional {
		c.signatures = append(c.signatures, c.unparsed...)
	}
	return c
}

// digests decodes the signatures that are written just as the scheme says.
func (s *Scheme) digests(c claim) [][]byte {
	var digests [][]byte
	for _, signature := range c.signatures {
		digest, err := s.encoding.decode(signature)
		if err == nil && (s.kind.IsPublic() || len(digest) == s.algorithm.size()) {
			digests = append(digests, digest)
		}
	}
	return digests
}

// missing names the part of the signed text that the request does not supply.
func (s *Scheme) missing(r *selector.Request, c claim) string {
	name := func(places selector.Places, inFormat string) string {
		switch place := places.Pick(r); {
		case places == nil:
			return "the " + inFormat + " in " + s.Place(r).String()
		case place.Kind == selector.Header:
			return "the " + place.Name + " header"
		default:
			return place.String()
		}
	}
	switch {
	case c.id == "" && s.text.has("id"):
		return name(s.id, "id")
	case c.stamp == "" && s.text.has("timestamp"):
		return name(s.timestamp, "timestamp")
	case s.bodyDigest != nil && s.bodyDigest.Get(r) == "":
		return name(s.bodyDigest, "")
	}
	return ""
}

func appendBounded(list []string, item string) []string {
	if item == "" || len(list) == maxSignatures || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// SignedID is the place of the {id} that the scheme signs, if it has one.
func (s *Scheme) SignedID(r *selector.Request) selector.Place { return s.id.Pick(r) }

// TimePlace is the place of the scheme's timestamp, if that is apart from the signature.
func (s *Scheme) TimePlace(r *selector.Request) selector.Place { return s.timestamp.Pick(r) }

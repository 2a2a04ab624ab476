package signature

import (
	"crypto/hmac"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// Match is a signature that a key gave.
type Match struct {
	Scheme    *Scheme
	Source    string // where the key came from
	URL       URL    // the one that was signed, if any
	KeyAsText bool   // the secret matched as it is, although the scheme says to decode it

	key   []byte
	stamp string
}

// Verify checks the signature, whatever its age. urls are those that the sender may have been given.
func (s *Scheme) Verify(r *selector.Request, keys Keys, urls []URL) (Match, bool) {
	if !s.CoversBody() {
		return s.verifyBytes(r, keys, urls)
	}
	return asSentOrUnpacked(r, func(r *selector.Request) (Match, bool) { return s.verifyBytes(r, keys, urls) })
}

// verifyBytes is Verify for just the bytes that r's body has.
func (s *Scheme) verifyBytes(r *selector.Request, keys Keys, urls []URL) (Match, bool) {
	c := s.claim(r)
	if len(c.signatures) == 0 || s.missing(r, c) != "" || s.unreadableTime(c) {
		return Match{}, false
	}
	match, digest, ok := s.findKey(r, c, keys, urls)
	if ok && (s.kind == JWT || s.bodyDigest != nil) {
		ok = strings.EqualFold(digest, sha256Hex(r.Body))
	}
	return match, ok
}

// findKey finds the key and the URL that give the signature. For a scheme that signs the body's digest instead of
// the body, it also returns the digest that was signed.
func (s *Scheme) findKey(
	r *selector.Request, c claim, keys Keys, urls []URL,
) (match Match, bodyDigest string, ok bool) {
	if !s.CoversURL() {
		urls = []URL{{}}
	}
	for _, url := range urls {
		if s.CoversURL() {
			c.url = s.signedURL(url.With(r.OriginPath()))
		}
		match, bodyDigest = Match{Scheme: s, URL: url, stamp: c.stamp}, s.bodyDigest.Get(r)
		if s.kind.IsPublic() {
			if match.Source, ok = s.verifyPublic(r, c, s.publicKeys(keys)); ok {
				return match, bodyDigest, true
			}
			continue
		}
		for _, k := range s.keys(keys.Secrets) {
			switch s.kind {
			case Token, Basic:
				ok = s.holdsToken(r, k.bytes)
			case JWT:
				bodyDigest, ok = s.jwtDigest(c, k.bytes)
			default:
				digests := s.digests(c)
				ok = len(digests) > 0 && matchesAny(digests, s.sum(r, c, r.Body, k.bytes))
			}
			if ok {
				match.Source, match.key, match.KeyAsText = k.source, k.bytes, k.asText
				return match, bodyDigest, true
			}
		}
	}
	return Match{}, "", false
}

func (s *Scheme) sum(r *selector.Request, c claim, body, key []byte) []byte {
	hash := s.algorithm.keyed(key)
	if s.kind == PlainHash {
		hash = hashes[s.algorithm].New()
	}
	s.text.write(hash, r, c, body, key)
	return hash.Sum(nil)
}

// Prove returns the HMAC of a text in hex, under the key that matched.
// Send it only to a caller whose own request was signed with that key.
func (m Match) Prove(text string) string {
	if m.key == nil {
		return ""
	}
	mac := m.Scheme.algorithm.keyed(m.key)
	mac.Write([]byte(text))
	return inHex.encode(mac.Sum(nil))
}

func matchesAny(digests [][]byte, sum []byte) bool {
	return slices.ContainsFunc(digests, func(digest []byte) bool { return hmac.Equal(digest, sum) })
}

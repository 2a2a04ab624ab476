package signature

import (
	"crypto/rand"
	"encoding/base64"
	"errors"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// ErrPrivateKey means that only the sender could make the signature.
var ErrPrivateKey = errors.New("only the sender has its private key")

// SignOptions is what a signature depends on, besides the request and the secret.
type SignOptions struct {
	At  time.Time
	URL func(path string) string // where a request for this path is sent
	// Afresh renews every timestamp, including one that is not signed or is in the body.
	Afresh   bool
	KeepBody bool // leave a time in the body as it is
}

// Sign signs r. It changes only the signature and what the scheme sends with it,
// which for a few schemes is in the body or the query. A scheme with a public key
// takes only its test key.
func (s *Scheme) Sign(r *selector.Request, secret string, o SignOptions) error {
	if !s.kind.IsPublic() {
		return s.sign(r, secret, o)
	}
	if !s.isTestKey(secret) {
		return ErrPrivateKey
	}
	return s.sign(r, TestSecret, o)
}

// Forge signs r with a key that nobody has.
func (s *Scheme) Forge(r *selector.Request, o SignOptions) error {
	return s.sign(r, "whsec_"+base64.StdEncoding.EncodeToString([]byte(rand.Text())), o)
}

func (s *Scheme) sign(r *selector.Request, secret string, o SignOptions) error {
	keys := s.appendKeys(nil, secret, "")
	if len(keys) == 0 {
		return errors.New("the secret is empty")
	}
	if s.unpacked {
		if body, err := payload.Gunzip(r.Body); err == nil {
			defer func(packed []byte) { r.Body = packed }(r.Body)
			r.Body, o.KeepBody = body, true
		}
	}
	c := s.claim(r)
	if err := s.prepare(r, &c, o); err != nil {
		return err
	}
	if s.CoversURL() {
		c.url = s.signedURL(o.URL(r.OriginPath()))
	}
	value, err := s.value(r, c, secret, keys[0].bytes)
	if err != nil {
		return err
	}
	if s.Place(r).Kind == selector.Header && !httpguts.ValidHeaderFieldValue(value) {
		return errors.New("the secret holds a character that a header cannot")
	}
	for _, other := range s.otherDigests(r) {
		digest := other.encoding.encode(other.sum(r, c, r.Body, keys[0].bytes))
		_ = other.Place(r).Set(r, other.format.whole.write(digest, c)) // setting a header cannot fail
	}
	return setWithCopies(r, s.Place(r), value, "signature")
}

// prepare writes what is sent with the signature, and may be covered by it.
func (s *Scheme) prepare(r *selector.Request, c *claim, o SignOptions) error {
	if s.renewsTime(r, o) {
		c.stamp = s.writeTime(o.At)
		if err := setWithCopies(r, s.timestamp.Pick(r), c.stamp, "timestamp"); err != nil {
			return err
		}
	}
	if c.id == "" && s.text.has("id") {
		c.id = rand.Text()
		if err := s.id.Pick(r).Set(r, c.id); err != nil {
			return err
		}
	}
	if o.Afresh && s.spec.Date != "" {
		if err := selector.InHeader(s.spec.Date).Set(r, o.At.UTC().Format(time.RFC3339)); err != nil {
			return err
		}
	}
	if s.bodyDigest != nil {
		return s.bodyDigest.Pick(r).Set(r, sha256Hex(r.Body))
	}
	return nil
}

func (s *Scheme) renewsTime(r *selector.Request, o SignOptions) bool {
	stamp, asIfNew := s.timestamp.Pick(r), o.Afresh && !o.KeepBody
	switch {
	case s.timestamp == nil:
		return true // it is written with the signature, if anywhere
	case !stamp.In(r):
		return s.text.has("timestamp")
	case stamp.InBody() && s.CoversBody():
		return asIfNew // what is forwarded or saved keeps its bytes
	}
	return s.text.has("timestamp") || asIfNew
}

// value is what goes in the signature's place.
func (s *Scheme) value(r *selector.Request, c claim, secret string, key []byte) (string, error) {
	if s.kind.IsSecret() && s.holdsToken(r, key) {
		return s.Place(r).Get(r), nil
	}
	var signature string
	switch s.kind {
	case Token:
		signature = strings.TrimPrefix(string(key), s.format.prefix())
	case Basic:
		signature = basicToken(c, string(key))
	case JWT:
		signature = s.newJWT(r.Body, key)
	case Ed25519, ECDSA:
		signed, err := s.signPrivately(r, c, secret)
		if err != nil {
			return "", err
		}
		signature = s.encoding.encode(signed)
	default:
		signature = s.encoding.encode(s.sum(r, c, r.Body, key))
	}
	return s.format.whole.write(signature, c), nil
}

// otherDigests lists the headers that sign the same text again, perhaps with another algorithm.
func (s *Scheme) otherDigests(r *selector.Request) (others []*Scheme) {
	if !s.spec.OtherDigests {
		return nil
	}
	for name := range r.Header {
		other, holdsDigest := inferScheme(r, name)
		if holdsDigest && namedLikeSignature(name) && !strings.EqualFold(name, s.Place(r).Name) {
			other.text = s.text
			others = append(others, other)
		}
	}
	return others
}

// DropOtherDigests leaves r with the one signature in the scheme's own place.
func (s *Scheme) DropOtherDigests(r *selector.Request) {
	for _, other := range s.otherDigests(r) {
		_ = other.Place(r).Delete(r) // deleting a header cannot fail
	}
}

// setWithCopies sets a value, and updates each header that had a copy of the old value and has word in its name.
// Some senders repeat their signature under a second name, which must not keep one made with the old secret.
func setWithCopies(r *selector.Request, place selector.Place, value, word string) error {
	old := place.Get(r)
	if old != "" {
		for name := range r.Header {
			if r.Header.Get(name) == old && strings.Contains(strings.ToLower(name), word) {
				_ = selector.InHeader(name).Set(r, value) // setting a header cannot fail
			}
		}
	}
	return place.Set(r, value)
}

// Shorten cuts the end off r's signature.
func (s *Scheme) Shorten(r *selector.Request) error {
	c := s.claim(r)
	if len(c.signatures) == 0 {
		return errors.New("there is no signature to shorten")
	}
	// A multiple of four leaves valid hex or base64.
	whole := c.signatures[0]
	cut := max(1, min(12, len(whole)/8*4))
	return s.Place(r).Set(r, s.format.whole.write(whole[:len(whole)-cut], c))
}

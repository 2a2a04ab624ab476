package signature

import (
	"bytes"
	"encoding/base64"
	"html"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/sender/secret"
)

// TestSecret is public. It signs samples and fixtures, and the test key pairs are derived from it.
const TestSecret = "fizztap-test-secret"

// TestKey is what verifies a test signature in this scheme: the test secret in
// the form that the scheme needs, or the public half of a test key pair.
func (s *Scheme) TestKey() string {
	switch {
	case s.kind.IsPublic():
		return s.testPublicKey()
	case s.spec.Key == KeyBase64:
		return "whsec_" + base64.StdEncoding.EncodeToString([]byte(TestSecret))
	case s.kind == Basic:
		return basicUser + ":" + TestSecret
	}
	return TestSecret
}

// key is a secret as a scheme uses it.
type key struct {
	bytes  []byte
	source string
	asText bool // the secret is used as it is, although the scheme says to decode it; some senders do that
}

func (s *Scheme) keys(secrets []secret.Secret) []key {
	keys := make([]key, 0, len(secrets))
	for _, sec := range secrets {
		for _, form := range sec.Forms() {
			keys = s.appendKeys(keys, form, sec.Source)
		}
	}
	return keys
}

// appendKeys adds the keys that a secret could stand for, likeliest first.
func (s *Scheme) appendKeys(keys []key, value, source string) []key {
	var decoded []byte
	switch {
	case value == TestSecret: // never decoded: it is the same key as its whsec_ form, so it verifies every sample
		return append(keys, key{[]byte(value), source, false})
	case s.spec.Key == KeyBase64:
		// Supabase shows its secret with the signature's version in front.
		encoded := strings.TrimPrefix(strings.TrimPrefix(value, "v1,"), "whsec_")
		if k, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "=")); err == nil {
			decoded = k
		}
	case s.spec.Key == keyHTML && html.UnescapeString(value) != value:
		decoded = []byte(html.UnescapeString(value))
	}
	for _, k := range []key{{decoded, source, false}, {[]byte(value), source, s.spec.Key == KeyBase64}} {
		// HMAC pads a key with zeros, so a key of zeros is the empty key, which anyone can use.
		if len(bytes.Trim(k.bytes, "\x00")) > 0 {
			keys = append(keys, k)
		}
	}
	return keys
}

// Suits reports whether a secret has the form that the scheme's keys have.
func (s *Scheme) Suits(value string) bool {
	if s.kind.IsPublic() {
		return s.isTestKey(value)
	}
	return slices.ContainsFunc(s.appendKeys(nil, value, ""), func(k key) bool { return !k.asText })
}

// WithKeyAsText returns the scheme for a sender that does not decode its secret.
func (s *Scheme) WithKeyAsText() *Scheme {
	changed := *s
	changed.spec.Key = KeyText
	return &changed
}

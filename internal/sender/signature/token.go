package signature

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// basicUser is the user name that is sent when the secret is only a password.
const basicUser = "fizztap"

// holdsToken requires the secret in every value, since each item of a batch carries its own.
func (s *Scheme) holdsToken(r *selector.Request, key []byte) bool {
	values := s.Place(r).Values(r)
	for _, value := range values {
		var c claim
		s.format.read(value, &c)
		if !slices.ContainsFunc(s.secretsIn(c), func(given string) bool { return sameSecret(given, key) }) {
			return false
		}
	}
	return len(values) > 0
}

// secretsIn reads Basic authentication both ways: the secret may be user:password, or the password alone.
func (s *Scheme) secretsIn(c claim) []string {
	if s.kind == Token || len(c.signatures) == 0 {
		return c.signatures
	}
	pair, err := base64.StdEncoding.Strict().DecodeString(c.signatures[0])
	if err != nil {
		return nil
	}
	_, password, _ := strings.Cut(string(pair), ":")
	return []string{string(pair), password}
}

// sameSecret compares digests, so that the time it takes does not reveal the secret's length.
func sameSecret(given string, key []byte) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256(key)
	return hmac.Equal(a[:], b[:])
}

func basicToken(key []byte) string {
	pair := string(key)
	if !strings.Contains(pair, ":") {
		pair = basicUser + ":" + pair
	}
	return base64.StdEncoding.EncodeToString([]byte(pair))
}

var jwtEncoding = base64s[inRawURLBase64]

// jwtDigest returns the digest of the body that a token vouches for, if the key signed it.
// The token's own alg is never consulted: it is HS256 or it does not match.
func (s *Scheme) jwtDigest(c claim, key []byte) (digest string, ok bool) {
	if len(c.signatures) == 0 {
		return "", false
	}
	parts := strings.SplitN(c.signatures[0], ".", 3)
	if len(parts) < 3 || !sameSecret(parts[2], []byte(jwtSignature(parts[0]+"."+parts[1], key))) {
		return "", false
	}
	claims, err := jwtEncoding.DecodeString(parts[1])
	return gjson.GetBytes(claims, "sha256").Str, err == nil && gjson.GetBytes(claims, "iss").Str == s.spec.Issuer
}

func (s *Scheme) newJWT(body, key []byte) string {
	claims := fmt.Appendf(nil, `{"iss":%q,"sha256":%q}`, s.spec.Issuer, sha256Hex(body))
	header := []byte(`{"typ":"JWT","alg":"HS256"}`)
	signed := jwtEncoding.EncodeToString(header) + "." + jwtEncoding.EncodeToString(claims)
	return signed + "." + jwtSignature(signed, key)
}

func jwtSignature(text string, key []byte) string {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(text))
	return jwtEncoding.EncodeToString(mac.Sum(nil))
}

func sha256Hex(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

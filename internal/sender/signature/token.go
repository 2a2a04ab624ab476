package signature

import (
	"cmp"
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

// basicUser is the user name that is sent when neither the secret nor the request has one.
const basicUser = "fizztap"

// holdsToken requires the secret in every value, since each item of a batch carries its own.
func (s *Scheme) holdsToken(r *selector.Request, key []byte) bool {
	values := s.Place(r).Values(r)
	for _, value := range values {
		var c claim
		s.format.read(value, &c)
		readings := append(s.secretsIn(c), value) // the user may have given the whole value, with its Bearer
		if !slices.ContainsFunc(readings, func(given string) bool { return sameSecret(given, key) }) {
			return false
		}
	}
	return len(values) > 0
}

// secretsIn reads Basic authentication each way: the secret may be user:password, the password, or a user without one.
func (s *Scheme) secretsIn(c claim) []string {
	if s.kind == Token {
		return c.signatures
	}
	user, password := basicLogin(c)
	if user+password == "" {
		return nil
	}
	return []string{user + ":" + password, cmp.Or(password, user)}
}

// basicLogin returns nothing for a request without a login that can be read.
func basicLogin(c claim) (user, password string) {
	pair, err := base64.StdEncoding.Strict().DecodeString(cmp.Or(c.signatures...))
	if err == nil {
		user, password, _ = strings.Cut(string(pair), ":")
	}
	return user, password
}

// sameSecret compares digests, so that the time it takes does not reveal the secret's length.
func sameSecret(given string, key []byte) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256(key)
	return hmac.Equal(a[:], b[:])
}

// basicToken puts a secret where the request has its own, and keeps the user name, which the app may check too.
func basicToken(c claim, secret string) string {
	pair := secret
	switch user, password := basicLogin(c); {
	case strings.Contains(secret, ":"):
	case user != "" && password == "":
		pair = secret + ":"
	case password != "":
		pair = user + ":" + secret
	default:
		pair = basicUser + ":" + secret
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

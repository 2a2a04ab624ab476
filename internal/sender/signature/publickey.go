package signature

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

var pemFrame = regexp.MustCompile(`-----(BEGIN|END) PUBLIC KEY-----|\\n|\s`)

// ParsePublicKey reads a key as senders show one: 32 bytes of Ed25519 in hex,
// or in base64 after any whpk_; or a SubjectPublicKeyInfo in base64 or PEM.
func ParsePublicKey(text, source string) (secret.PublicKey, error) {
	text = pemFrame.ReplaceAllString(secret.Secret{Value: text}.Trimmed(), "")
	data, err := hex.DecodeString(text)
	if err != nil {
		data, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.TrimPrefix(text, "whpk_"), "="))
	}
	if err == nil && len(data) == ed25519.PublicKeySize {
		return secret.PublicKey{Source: source, Key: ed25519.PublicKey(data)}, nil
	}
	parsed, _ := x509.ParsePKIXPublicKey(data) // the error below says more
	switch key := parsed.(type) {
	case ed25519.PublicKey:
		return secret.PublicKey{Source: source, Key: key}, nil
	case *ecdsa.PublicKey:
		return secret.PublicKey{Source: source, Key: key}, nil
	}
	return secret.PublicKey{}, errors.New("it is not an Ed25519 or ECDSA public key: " +
		"give 64 hex digits, whpk_…, or the key in base64 or PEM")
}

// Keys is all that a request can be verified with.
type Keys struct {
	Secrets []secret.Secret
	Public  []secret.PublicKey
}

// WithoutPublic drops each secret that is a public key, as anyone could compute an HMAC with it.
func WithoutPublic(secrets []secret.Secret, public []secret.PublicKey) []secret.Secret {
	isPublic := func(s secret.Secret) bool {
		if len(public) == 0 && !declaresItselfPublic(s.Trimmed()) {
			return false
		}
		parsed, err := ParsePublicKey(s.Value, "")
		return err == nil && (declaresItselfPublic(s.Trimmed()) ||
			slices.ContainsFunc(public, func(p secret.PublicKey) bool { return p.Key.Equal(parsed.Key) }))
	}
	if !slices.ContainsFunc(secrets, isPublic) {
		return secrets
	}
	return slices.DeleteFunc(slices.Clone(secrets), isPublic)
}

// declaresItselfPublic reports whether a text starts as only a public key does: with whpk_, with PEM's frame, or
// with the base64 of a P-256 or Ed25519 key's header.
func declaresItselfPublic(text string) bool {
	return slices.ContainsFunc([]string{"whpk_", "-----BEGIN PUBLIC", "MFkwEwYHKoZIzj0CAQ", "MCowBQYDK2Vw"},
		func(start string) bool { return strings.HasPrefix(text, start) })
}

// publicKeys lists the keys of the scheme's kind. The test secret stands for the test key too.
func (s *Scheme) publicKeys(keys Keys) []secret.PublicKey {
	usable := slices.DeleteFunc(slices.Clone(keys.Public), func(p secret.PublicKey) bool {
		_, isEd25519 := p.Key.(ed25519.PublicKey)
		return isEd25519 != (s.kind == Ed25519)
	})
	for _, sec := range keys.Secrets {
		if sec.Trimmed() == TestSecret {
			test, _ := ParsePublicKey(s.testPublicKey(), sec.Source) // it was just written
			usable = append(usable, test)
		}
	}
	return usable
}

// Checking a signature with a public key is slow, and rotating a key needs only two.
const maxPublicSignatures = 4

func (s *Scheme) verifyPublic(r *selector.Request, c claim, keys []secret.PublicKey) (source string, ok bool) {
	signatures := s.digests(c)
	if len(signatures) == 0 || len(keys) == 0 {
		return "", false
	}
	message := s.message(r, c)
	for _, public := range keys {
		for _, signature := range signatures[:min(len(signatures), maxPublicSignatures)] {
			switch key := public.Key.(type) {
			case ed25519.PublicKey:
				ok = ed25519.Verify(key, message, signature)
			case *ecdsa.PublicKey:
				ok = ecdsa.VerifyASN1(key, message, signature)
			}
			if ok {
				return public.Source, true
			}
		}
	}
	return "", false
}

// message is what the algorithm is given: the signed text, or for ECDSA its digest.
func (s *Scheme) message(r *selector.Request, c claim) []byte {
	if s.kind == ECDSA {
		hash := sha256.New()
		s.text.write(hash, r, c, r.Body, nil)
		return hash.Sum(nil)
	}
	var text bytes.Buffer
	s.text.write(&text, r, c, r.Body, nil)
	return text.Bytes()
}

// privateKey is the key whose seed, or scalar, is the SHA-256 of a text.
func (s *Scheme) privateKey(text string) crypto.Signer {
	seed := sha256.Sum256([]byte(text))
	if s.kind == Ed25519 {
		return ed25519.NewKeyFromSeed(seed[:])
	}
	key, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), seed[:])
	if err != nil {
		return s.privateKey(text + "+") // one digest in four billion is too large
	}
	return key
}

// signPrivately gives the same signature each time, so that a fixture does not change when it is saved again.
func (s *Scheme) signPrivately(r *selector.Request, c claim, seed string) ([]byte, error) {
	var hash crypto.Hash
	if s.kind == ECDSA {
		hash = crypto.SHA256
	}
	return s.privateKey(seed).Sign(nil, s.message(r, c), hash)
}

func (s *Scheme) testPublicKey() string {
	public := s.privateKey(TestSecret).Public()
	raw, isEd25519 := public.(ed25519.PublicKey)
	switch {
	case isEd25519 && s.encoding == inHex:
		return hex.EncodeToString(raw)
	case isEd25519:
		return "whpk_" + base64.StdEncoding.EncodeToString(raw)
	}
	der, _ := x509.MarshalPKIXPublicKey(public) // a P-256 key always encodes
	return base64.StdEncoding.EncodeToString(der)
}

func (s *Scheme) isTestKey(value string) bool {
	return value == TestSecret || value == s.testPublicKey()
}

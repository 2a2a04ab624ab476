package signature

import (
	"crypto"
	"crypto/hmac"
	_ "crypto/sha1" // registered for crypto.Hash
	_ "crypto/sha256"
	_ "crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"hash"
	"regexp"
	"strings"
)

type algorithm int

const (
	withSHA256 algorithm = iota
	withSHA1
	withSHA512
)

var hashes = [...]crypto.Hash{withSHA256: crypto.SHA256, withSHA1: crypto.SHA1, withSHA512: crypto.SHA512}

func (a algorithm) keyed(key []byte) hash.Hash { return hmac.New(hashes[a].New, key) }
func (a algorithm) size() int                  { return hashes[a].Size() }
func (a algorithm) String() string             { return hashes[a].String() }

type encoding int

const (
	inHex encoding = iota
	inBase64
	inRawBase64
	inURLBase64
	inRawURLBase64
)

// Strict decoding refuses spare bits, so that a digest has one spelling.
var base64s = [...]*base64.Encoding{
	inBase64: base64.StdEncoding.Strict(), inRawBase64: base64.RawStdEncoding.Strict(),
	inURLBase64: base64.URLEncoding.Strict(), inRawURLBase64: base64.RawURLEncoding.Strict(),
}

func (e encoding) encode(digest []byte) string {
	if e == inHex {
		return hex.EncodeToString(digest)
	}
	return base64s[e].EncodeToString(digest)
}

func (e encoding) decode(s string) ([]byte, error) {
	if e == inHex {
		return hex.DecodeString(s)
	}
	return base64s[e].DecodeString(s)
}

func (e encoding) String() string {
	return [...]string{"hex", "base64", "unpadded base64", "URL-safe base64", "unpadded URL-safe base64"}[e]
}

// spelling is a decoded digest, with the prefix and the encoding in which it was written.
type spelling struct {
	digest    []byte
	prefix    string
	encoding  encoding
	algorithm algorithm
}

var digestPrefix = regexp.MustCompile(`^[A-Za-z][\w-]{0,19}[=,: ]`)

const shortestDigest, longestDigest = 27, 150 // SHA-1 in base64; SHA-512 in hex after a prefix

// readDigest decodes a value that has the size of a known digest, whatever its prefix and encoding.
func readDigest(value string) (spelling, bool) {
	if len(value) < shortestDigest || len(value) > longestDigest {
		return spelling{}, false
	}
	prefix := digestPrefix.FindString(value)
	encoded := strings.Trim(value[len(prefix):], `"`)
	// Truncated hex can be valid base64 of the right size, so a value of only hex digits is read only as hex.
	encodings := []encoding{inBase64, inRawBase64, inURLBase64, inRawURLBase64}
	if strings.Trim(encoded, "0123456789abcdefABCDEF") == "" {
		encodings = []encoding{inHex}
	}
	for _, e := range encodings {
		digest, err := e.decode(encoded)
		for a := range algorithm(len(hashes)) {
			if err == nil && len(digest) == a.size() {
				return spelling{digest, prefix, e, a}, true
			}
		}
	}
	return spelling{}, false
}

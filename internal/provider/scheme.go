package provider

import (
	"bytes"
	"crypto/hmac"
	"encoding/base64"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/secret"
)

// scheme is how a sender signs. The zero value of each field is the usual choice.
type scheme struct {
	header         string
	prefix         string // before the digest
	prefixOptional bool
	separator      string // between several signatures in one header
	algorithm      algorithm
	encoding       encoding
	base64Key      bool // the key is the decoded text after whsec_

	template    string // the signed text, with {id}, {timestamp} and {body}; the body alone if empty
	idHeader    string
	stampHeader string
	stampField  string // the timestamp is in the signature header instead, after this prefix
	past        time.Duration
	future      time.Duration

	dateHeader string // an ISO 8601 time that is sent but not signed
	several    bool   // other headers may sign the body too, with other algorithms
}

const (
	bodyOnly = "{body}"
	// A header can hold a thousand signatures, and diagnosis compares each with every guess.
	maxSignatures = 16
)

// claim is what a request says about its own signature.
type claim struct {
	present    bool
	signatures []string
	id, stamp  string
}

func (s scheme) claim(h http.Header) claim {
	values := h.Values(s.header)
	c := claim{present: len(values) > 0, id: h.Get(s.idHeader), stamp: h.Get(s.stampHeader)}
	for _, value := range values {
		parts := []string{value}
		if s.separator != "" {
			parts = strings.Split(value, s.separator)
		}
		for _, part := range parts {
			part = strings.TrimSpace(part)
			if stamp, ok := strings.CutPrefix(part, s.stampField); ok && s.stampField != "" {
				c.stamp = stamp
			} else if part != "" && len(c.signatures) < maxSignatures {
				c.signatures = append(c.signatures, part)
			}
		}
	}
	return c
}

// digests decodes the signatures that are written just as the scheme says.
func (s scheme) digests(c claim) [][]byte {
	var digests [][]byte
	for _, signature := range c.signatures {
		encoded, prefixed := strings.CutPrefix(signature, s.prefix)
		digest, err := s.encoding.decode(encoded)
		if err == nil && (prefixed || s.prefixOptional) && len(digest) == s.algorithm.size() {
			digests = append(digests, digest)
		}
	}
	return digests
}

// missing names the part of the signed text that the request does not supply.
func (s scheme) missing(c claim) string {
	switch {
	case s.idHeader != "" && c.id == "":
		return "the " + s.idHeader + " header"
	case s.stampHeader != "" && c.stamp == "":
		return "the " + s.stampHeader + " header"
	case s.stampField != "" && c.stamp == "":
		return "the " + s.stampField + " part of " + s.header
	}
	return ""
}

// unreadableTime must stop a delivery even where its age does not matter: otherwise the
// start of any signed text could pose as the timestamp, and the rest as a signed body.
func (s scheme) unreadableTime(c claim) bool {
	_, readable := c.time()
	return !readable && strings.Contains(s.template, "{timestamp}")
}

// key is an HMAC key and the source of the secret that gave it.
type key struct {
	bytes  []byte
	source string
}

func (s scheme) keys(secrets []secret.Secret) []key {
	keys := make([]key, 0, len(secrets))
	for _, sec := range secrets {
		for _, form := range sec.Forms() {
			if k, ok := s.key(form); ok {
				keys = append(keys, key{k, sec.Source})
			}
		}
	}
	return keys
}

func (s scheme) key(value string) ([]byte, bool) {
	k := []byte(value)
	// The test secret stands for its whsec_ form too, so that one value serves every sample.
	if s.base64Key && value != TestSecret {
		var err error
		if k, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.TrimPrefix(value, "whsec_"), "=")); err != nil {
			return nil, false
		}
	}
	// HMAC pads a key with zeros, so a key of zeros is the empty key, which anyone can use.
	return k, len(bytes.Trim(k, "\x00")) > 0
}

func (s scheme) sum(key []byte, c claim, body []byte) []byte {
	mac := hmac.New(s.algorithm.hash(), key)
	before, after, _ := strings.Cut(s.template, bodyOnly)
	c.fill(mac, before)
	mac.Write(body)
	c.fill(mac, after)
	return mac.Sum(nil)
}

// fill expands in one pass, so that an id that reads "{timestamp}" stays as it is.
func (c claim) fill(w io.Writer, template string) {
	for template != "" {
		literal, rest, _ := strings.Cut(template, "{")
		name, rest, _ := strings.Cut(rest, "}")
		switch name {
		case "id":
			literal += c.id
		case "timestamp":
			literal += c.stamp
		}
		_, _ = io.WriteString(w, literal) // hashes and builders do not fail
		template = rest
	}
}

func (s scheme) format(digest []byte) string { return s.prefix + s.encoding.encode(digest) }

func (c claim) time() (time.Time, bool) {
	seconds, err := strconv.ParseInt(c.stamp, 10, 64)
	const farFuture = 1 << 55 // past this, time.Unix overflows
	return time.Unix(seconds, 0), err == nil && seconds > -farFuture && seconds < farFuture
}

func matchesAny(digests [][]byte, sum []byte) bool {
	matched := false
	for _, digest := range digests {
		matched = hmac.Equal(digest, sum) || matched
	}
	return matched
}

func firstHeader(h http.Header, names ...string) string {
	return h.Get(firstPresent(h, names...))
}

// firstPresent returns the first of the names that h has, or else the first of them.
func firstPresent(h http.Header, names ...string) string {
	for _, name := range names {
		if has(h, name) {
			return name
		}
	}
	if len(names) == 0 {
		return ""
	}
	return names[0]
}

func has(h http.Header, name string) bool { return len(h.Values(name)) > 0 }

func agentIs(h http.Header, prefix string) bool {
	agent := h.Get("User-Agent")
	return len(agent) >= len(prefix) && strings.EqualFold(agent[:len(prefix)], prefix)
}

package provider

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// TestSecret is public. It signs samples and fixtures.
const TestSecret = "fizztap-test-secret"

// TestSecret is the public test secret in the form that the sender's scheme needs.
func (m *Message) TestSecret() string {
	if m.scheme().base64Key {
		return "whsec_" + base64.StdEncoding.EncodeToString([]byte(TestSecret))
	}
	return TestSecret
}

// CanSignWith reports whether the sender's scheme can make a key of the secret.
func (m *Message) CanSignWith(secret string) bool {
	_, ok := m.scheme().key(secret)
	return ok
}

// Sign returns the request with a signature made at the given time in its
// sender's scheme. Only the signature and the signed timestamp change.
func (m *Message) Sign(secret string, at time.Time) (delivery.Request, error) {
	s := m.scheme()
	k, ok := s.key(secret)
	if !ok && s.base64Key {
		return delivery.Request{}, fmt.Errorf("%s needs a secret in base64, as in whsec_…", m.Profile().Title)
	} else if !ok {
		return delivery.Request{}, fmt.Errorf("cannot sign for %s with an empty secret", m.Profile().Title)
	}
	signed := m.Request
	if signed.Header = m.Header.Clone(); signed.Header == nil {
		signed.Header = http.Header{}
	}
	for name := range m.Header {
		if _, isDigest := readDigest(m.Header.Get(name)); s.several && isDigest && speaksOfSignature.MatchString(name) {
			schemeSeenIn(m.Header, name).sign(signed.Header, k, m.Body, at)
		}
	}
	s.sign(signed.Header, k, m.Body, at)
	return signed, nil
}

// SignAfresh is Sign for a request that is sent as if new: a time that the
// sender writes but does not sign is brought up to date too.
func (m *Message) SignAfresh(secret string, at time.Time) (delivery.Request, error) {
	signed, err := m.Sign(secret, at)
	if name := m.scheme().dateHeader; err == nil && name != "" {
		signed.Header.Set(name, at.UTC().Format(time.RFC3339))
	}
	return signed, err
}

func (s scheme) sign(h http.Header, key, body []byte, at time.Time) {
	c := claim{id: h.Get(s.idHeader), stamp: strconv.FormatInt(at.Unix(), 10)}
	value := s.format(s.sum(key, c, body))
	if s.stampField != "" {
		value = s.stampField + c.stamp + s.separator + value
	}
	setWithTwins(h, s.header, value, "signature")
	if s.stampHeader != "" {
		setWithTwins(h, s.stampHeader, c.stamp, "timestamp")
	}
}

// setWithTwins also updates the copies that some senders put under a second
// name, which would otherwise keep a signature made with the old secret.
func setWithTwins(h http.Header, name, value, word string) {
	if old := h.Get(name); old != "" {
		for twin := range h {
			if h.Get(twin) == old && strings.Contains(strings.ToLower(twin), word) {
				h.Set(twin, value)
			}
		}
	}
	h.Set(name, value)
}

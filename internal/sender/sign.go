package sender

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

const (
	// TestSecret is public. It signs samples and fixtures.
	TestSecret = signature.TestSecret
	// TestOrigin is where samples and fixtures were sent, for a sender that signs its URL.
	TestOrigin = "https://example.com"
)

// TestSecret is the public test secret in the form that the sender's scheme
// needs. For a sender with a private key, it is the public half of the test key pair.
func (m *Message) TestSecret() string {
	s := m.Scheme()
	if s != nil {
		return s.TestKey()
	}
	return TestSecret
}

// SecretNeed says what sort of secret signs the message. It is for a sender that signs.
func (m *Message) SecretNeed() secret.Need {
	s := m.Scheme()
	return secret.Need{
		Token: s.Kind().IsSecret(), Suits: s.Suits,
		Prefixed: s.Spec().Key == signature.KeyBase64 || m.Sender.Name == "stripe",
	}
}

// NeedsPrivateKey reports whether only the sender can make a signature that a real app accepts.
func (m *Message) NeedsPrivateKey() bool {
	s := m.Scheme()
	return s != nil && s.Kind().IsPublic()
}

// CanResign reports whether a delivery can be signed for the app by changing only its headers.
func (m *Message) CanResign() bool {
	s := m.Scheme()
	return s != nil && !s.Kind().IsPublic() && s.Place(m.View()).Kind == selector.Header
}

// SignsURL reports whether the signature depends on the URL that the request is sent to.
func (m *Message) SignsURL() bool {
	// Asking the sender first spares most of them the choice of a scheme.
	return slices.ContainsFunc(m.Sender.schemes, func(s scheme) bool { return s.CoversURL() }) && m.Scheme() != nil &&
		m.Scheme().CoversURL()
}

// ForFirstURL returns a stored delivery to be signed for the URL that its sender signed, if that is known.
func (m *Message) ForFirstURL() *Message {
	if m.arrivedAt.Base == "" {
		return m
	}
	return m.SentTo(m.arrivedAt.With)
}

// SentTo returns the message to be signed for the URL that url makes of its
// path. Without that, it is signed for TestOrigin.
func (m *Message) SentTo(url func(path string) string) *Message {
	next := *m
	next.destination = url
	return &next
}

// SignedURL is the URL that Sign covers for a request with this path, or nothing if the sender signs none.
func (m *Message) SignedURL(path string) string {
	if !m.SignsURL() {
		return ""
	}
	return m.URLOf(path)
}

// URLOf returns the URL that a request with this path is signed for.
func (m *Message) URLOf(path string) string {
	if m.destination == nil {
		return TestOrigin + path
	}
	return m.destination(path)
}

// Sign returns the request with a signature made at the given time in its
// sender's scheme. Only the signature and what is sent with it change: headers,
// or for a few senders the query or, where CanResign is false, the body.
func (m *Message) Sign(secret string, at time.Time) (delivery.Request, error) {
	return m.sign(secret, signature.SignOptions{At: at, URL: m.URLOf})
}

// SignAfresh is Sign for a request that is sent as if new: a time that the
// sender writes beside its signature is brought up to date too. So is one in the
// body, unless that is the body of a stored delivery.
func (m *Message) SignAfresh(secret string, at time.Time) (delivery.Request, error) {
	return m.sign(secret, signature.SignOptions{At: at, URL: m.URLOf, Afresh: true, KeepBody: m.stored})
}

func (m *Message) sign(secret string, o signature.SignOptions) (delivery.Request, error) {
	r, main := m.View(), m.Scheme()
	r.Header = r.Header.Clone() // callers change the result's
	if main == nil {
		return r.Request, nil
	}
	err := main.Sign(r, secret, o)
	switch {
	case errors.Is(err, signature.ErrPrivateKey):
		return delivery.Request{}, fmt.Errorf("cannot sign for %s with a secret: %w; "+
			"fizztap can sign only for its test key, %s", m.Sender.Title, err, main.TestKey())
	case err != nil:
		return delivery.Request{}, fmt.Errorf("cannot sign for %s: %w", m.Sender.Title, err)
	}
	// A second signature must not keep the old secret, unless it has a secret of its own.
	for _, other := range m.Sender.schemes {
		if !other.appliesTo(r) || !other.Present(r) || other.Place(r).Is(main.Place(r)) {
			continue
		}
		switch {
		case secret == main.TestKey() || secret == TestSecret:
			err = errors.Join(err, other.Sign(r, TestSecret, o))
		case other.fallback:
			err = errors.Join(err, other.Sign(r, secret, o))
		}
	}
	return r.Request, err
}

package check

import (
	"bytes"
	"errors"
	"regexp"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// forged returns the request as SignAfresh does, but signed with a key that nobody has.
func forged(m *sender.Message, at time.Time) (delivery.Request, error) {
	return spoiled(m, func(s *signature.Scheme, r *selector.Request) error {
		return s.Forge(r, signature.SignOptions{At: at, URL: m.URLOf, Afresh: true})
	})
}

// withoutSignature returns the request with its signature taken out.
func withoutSignature(m *sender.Message) (delivery.Request, error) {
	return spoiled(m, func(s *signature.Scheme, r *selector.Request) error {
		s.DropOtherDigests(r)
		return s.Place(r).Delete(r)
	})
}

// withShortSignature returns the request with the end of its signature cut off.
func withShortSignature(m *sender.Message) (delivery.Request, error) {
	return spoiled(m, func(s *signature.Scheme, r *selector.Request) error {
		s.DropOtherDigests(r)
		return s.Shorten(r)
	})
}

// spoiled applies spoil to the main signature. It removes any second signature, which a handler could rightly accept.
func spoiled(m *sender.Message, spoil func(*signature.Scheme, *selector.Request) error) (delivery.Request, error) {
	r, main := m.View(), m.Scheme()
	if main == nil {
		return delivery.Request{}, errors.New(m.Sender.WhyUnchecked())
	}
	place := main.Place(r)
	err := spoil(main, r)
	for _, other := range m.Sender.Schemes() {
		if other.Present(r) && !other.Place(r).Is(place) && !place.InBody() {
			err = errors.Join(err, other.Place(r).Delete(r))
		}
	}
	return r.Request, err
}

var startOfValue = regexp.MustCompile(`(?:":"|=)[A-Za-z0-9]`)

// withOneLetterChanged alters the last text value, so that the body still parses and has the same length.
func withOneLetterChanged(m *sender.Message) (delivery.Request, error) {
	r := m.Request
	r.Body = bytes.Clone(r.Body)
	values := startOfValue.FindAllIndex(r.Body, -1)
	if values == nil {
		r.Body = append(r.Body, ' ')
		return r, nil
	}
	at := values[len(values)-1][1] - 1
	r.Body[at] = 'x'
	if m.Body[at] == 'x' {
		r.Body[at] = 'y'
	}
	return r, nil
}

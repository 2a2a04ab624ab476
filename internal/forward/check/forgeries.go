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

// A signStep turns a message into the request that is sent.
type signStep func(*sender.Message) (delivery.Request, error)

// addForgeries adds the forgeries that the sender's scheme lets a handler detect. The two that most often crash a
// handler come last, so that a crash skips few checks.
func (b *prober) addForgeries(plain *sender.Message) {
	signing := plain.Signing()
	add := func(name, fix string, forge signStep) *probe {
		p := b.add("refuses "+name, fix, plain)
		p.forged, p.sign = true, forge
		return p
	}
	afterSigning := func(spoil signStep) signStep {
		return func(m *sender.Message) (delivery.Request, error) {
			signed, err := b.sign(m)
			if err != nil {
				return signed, err
			}
			return spoil(m.Replace(signed))
		}
	}
	if signing.CoversBody {
		add("a changed body", fixVerify, afterSigning(withOneLetterChanged))
	}
	fixWrong := fixVerify
	if signing.Kind.IsSecret() {
		fixWrong = fixToken
	}
	add("a wrong secret", fixWrong, func(m *sender.Message) (delivery.Request, error) { return forged(m, time.Now()) })
	if signing.Tolerance > 0 {
		add("an old timestamp", fixOld, func(m *sender.Message) (delivery.Request, error) {
			return m.SignAfresh(b.secret, time.Now().Add(-signing.Tolerance-time.Hour))
		})
	}
	add("a missing signature", fixMissing, afterSigning(withoutSignature)).crashFix = fixCrashOnMissing
	add("a short signature", fixShort, afterSigning(withShortSignature)).crashFix = fixCrashOnShort
}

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

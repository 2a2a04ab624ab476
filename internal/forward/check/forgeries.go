package check

import (
	"bytes"
	"regexp"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
)

// addForgeries asks only what the sender's scheme can tell. It ends with the two
// that most often crash a handler, so that a crash hides little.
func (b *prober) addForgeries(plain *sender.Message) {
	signing := plain.Signing()
	add := func(name, fix string, forge func(*sender.Message) (delivery.Request, error)) *probe {
		p := b.add("refuses "+name, fix, plain)
		p.forged, p.sign = true, forge
		return p
	}
	spoiled := func(spoil func(*sender.Message) (delivery.Request, error)) func(*sender.Message) (delivery.Request, error) {
		return func(m *sender.Message) (delivery.Request, error) {
			signed, err := b.sign(m)
			if err != nil {
				return signed, err
			}
			return spoil(m.Replace(signed))
		}
	}
	if signing.CoversBody {
		add("a changed body", fixVerify, spoiled(withOneLetterChanged))
	}
	fixWrong := fixVerify
	if signing.Kind.IsSecret() {
		fixWrong = fixToken
	}
	add("a wrong secret", fixWrong, func(m *sender.Message) (delivery.Request, error) { return m.Forged(time.Now()) })
	if signing.Tolerance > 0 {
		add("an old timestamp", fixOld, func(m *sender.Message) (delivery.Request, error) {
			return m.SignAfresh(b.secret, time.Now().Add(-signing.Tolerance-time.Hour))
		})
	}
	add("a missing signature", fixMissing, spoiled((*sender.Message).WithoutSignature)).crashFix = fixCrashOnMissing
	add("a short signature", fixShort, spoiled((*sender.Message).WithShortSignature)).crashFix = fixCrashOnShort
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

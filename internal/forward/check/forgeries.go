package check

import (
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
	afterSigning := func(spoil func(*sender.Message) (delivery.Request, error)) func(*sender.Message) (delivery.Request, error) {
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

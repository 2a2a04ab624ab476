package check

import (
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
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

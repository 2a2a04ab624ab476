package sender

import (
	"bytes"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
)

// OffersKeys reports whether a handshake of the sender's can hold the key that it will sign with.
func (s *Sender) OffersKeys() bool {
	return slices.ContainsFunc(s.answers, func(rule answerRule) bool { return rule.offers != nil })
}

// OfferedKey returns the key that a handshake says its sender will sign with, if any.
// Anyone can offer one, so it must not be trusted until the user accepts it.
func (m *Message) OfferedKey() string {
	rule := m.answerRule()
	if rule == nil {
		return ""
	}
	key := rule.offers.Get(m.View())
	if !delivery.HasConcealed(key) { // a concealed one is known already
		return key
	}
	return ""
}

// BodyWithoutOfferedKey returns the body with another text in place of the key that a handshake offers.
func (m *Message) BodyWithoutOfferedKey(with string) []byte {
	key := m.OfferedKey()
	if key == "" {
		return m.Body
	}
	return bytes.ReplaceAll(m.Body, []byte(`"`+key+`"`), []byte(`"`+with+`"`))
}

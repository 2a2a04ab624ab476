package sender

import (
	"bytes"
	"slices"
)

// OffersKeys reports whether a handshake of the sender's can hold the key that it will sign with.
func (s *Sender) OffersKeys() bool {
	return slices.ContainsFunc(s.answers, func(rule answerRule) bool { return rule.offers != nil })
}

// BodyWithoutOfferedKey returns the body with another text in place of the key that a handshake offers.
func (m *Message) BodyWithoutOfferedKey(with string) []byte {
	key := m.OfferedKey()
	if key == "" {
		return m.Body
	}
	return bytes.ReplaceAll(m.Body, []byte(`"`+key+`"`), []byte(`"`+with+`"`))
}

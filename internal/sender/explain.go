package sender

import (
	"cmp"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// Diagnose explains a message that Verify found invalid or unsigned. The near
// misses that it tries explain and never verify. Without thorough it does only a little work.
func (m *Message) Diagnose(secrets []secret.Secret, thorough bool) delivery.Diagnosis {
	r, declared := m.view(), &m.sender.declared
	guessed := m.guess(r)
	s := cmp.Or(guessed, m.scheme())
	switch rule := m.answerRule(); {
	case rule != nil && rule.Unsigned:
		return delivery.Diagnosis{Detail: "This handshake proves nothing: anyone could have sent it. It was answered, as " + m.sender.Title + " requires."}
	case s == nil:
		return delivery.Diagnosis{Detail: m.sender.Title + " signs nothing, and a secret is set. " +
			"Pass --accept-all to answer it, or --forward-all to pass it on too."}
	}
	return s.Diagnose(r, m.keys(secrets), m.urlsFor(s), signature.Sender{
		Name: m.sender.Name, Title: m.sender.Title, KeyOrders: declared.KeyOrders,
		Unknown: m.sender.isUnknown() || guessed != nil, Unconfirmed: slices.Contains(declared.Unconfirmed, "signature"),
	}, thorough)
}

// Signing describes how a message is signed. Its Scheme is empty for a sender that never signs.
type Signing = signature.Signing

// Signing needs no secret.
func (m *Message) Signing() Signing {
	s, url := m.scheme(), "<the URL>"
	if s == nil {
		return Signing{}
	}
	if m.arrivedAt.Base != "" {
		url = m.arrivedAt.With(m.OriginPath())
	}
	return s.Explain(m.view(), url)
}

// Age words how long before a delivery's arrival a timestamp was.
func Age(age time.Duration) string { return signature.Age(age) }

// Package sender recognises who sent a request, verifies and signs it, and says what it means.
//
// A sender is declared (a [Declaration], in senders.toml or a project's file), compiled (a [Sender], in a
// [Table]) and listed (a [Listing]). The four main ones also have a file each, to describe their events.
// Flags, filters and JSON call a sender a provider.
package sender

import (
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/sender/signature"
)

// Generic is the name of any sender that is not recognised.
const Generic = "generic"

// Message is a request whose sender has been recognised.
type Message struct {
	delivery.Request
	Payload payload.Payload
	Sender  *Sender
	Senders Table // the table that it was read with

	doc    gjson.Result
	memory Memory

	matched     *signature.Scheme        // the scheme that verified it, if that is known
	destination func(path string) string // the URL to sign for
	arrivedAt   signature.URL            // the URL that its sender signed, if that is known
	stored      bool                     // its body is as it arrived, and stays so when it is sent on

	// A fetched event shows its card as it is now. Only its particulars say what happened.
	fetched     bool
	particulars string
}

// Read recognises a request's sender.
func (t Table) Read(r delivery.Request) *Message {
	m := t.ReadAs(nil, r)
	m.Sender = t.recognise(m.View())
	return m
}

// ReadAs is Read for a request whose sender is known.
func (t Table) ReadAs(from *Sender, r delivery.Request) *Message {
	decoded := selector.Decode(r)
	return &Message{Request: r, Payload: decoded.Payload, Sender: from, Senders: t, doc: decoded.JSON}
}

// ReadStored is Read for a delivery from history, which keeps the sender that it was stored with.
func (t Table) ReadStored(d *delivery.Delivery) (m *Message) {
	if d.Sender == "" {
		m = t.Read(d.Request)
	} else {
		m = t.ReadAs(t.Named(d.Sender), d.Request)
	}
	m.stored, m.fetched, m.particulars = true, d.Verdict == delivery.Fetched, d.Particulars
	m.matched, m.arrivedAt = m.recallScheme(d.Diagnosis), signature.URL{Base: d.SignedBase, BareRoot: d.BareRoot}
	return m
}

// ReadSigned is Read for a sample or fixture, which was signed with a known secret or
// for a known public key. It reports whether the signature still matches, however old it is.
func (t Table) ReadSigned(r delivery.Request, with string) (m *Message, intact bool) {
	m = t.Read(r)
	keys := Keys{Secrets: []secret.Secret{{Value: with}}, PublicURL: TestOrigin}
	if public, err := signature.ParsePublicKey(with, ""); err == nil && m.NeedsPrivateKey() {
		keys.Public = []secret.PublicKey{public}
	}
	v := m.Verify(keys, time.Time{})
	m, intact = m.SignedAs(v), v.Verdict == delivery.Verified || v.Verdict == delivery.Stale
	if s := m.Scheme(); s == nil || !s.CoversBody() {
		// Nothing vouches for the body, so it passes unless an editor has plainly re-encoded it.
		intact = (intact || s == nil && with != "") && (m.Payload.Text == string(m.Body) || payload.IsGzip(m.Body))
	}
	return m, intact
}

// View returns a copy of the message for selectors to read and change.
func (m *Message) View() *selector.Request {
	return &selector.Request{Request: m.Request, Payload: m.Payload, JSON: m.doc}
}

// Replace returns a message from the same sender, with another request.
func (m *Message) Replace(r delivery.Request) *Message {
	next := m.Senders.ReadAs(m.Sender, r)
	next.matched, next.destination, next.arrivedAt = m.matched, m.destination, m.arrivedAt
	return next
}

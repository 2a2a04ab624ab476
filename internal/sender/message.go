// Package sender knows who is calling and what it means. Senders are rows of
// a table, senders.toml; the four main ones also have a file each.
// A project's file adds its own through [DecodeSenders] and [Declare], before any request is read.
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

// Profile holds the plain facts about a sender.
type Profile struct {
	Name     string        // as in filters and JSON
	Title    string        // as in a sentence
	Timeout  time.Duration // how long it waits for an answer
	Personal Personal

	Retries      []time.Duration // its waits between attempts, where they are known
	NeverRetries bool

	// Where it puts a delivery's id and its action. A path is a gjson path in the body.
	IDHeaders    []string
	IDPath       string
	ActionHeader string
	ActionPath   string
}

// Profiles lists the senders that are known by name, then the generic one.
func Profiles() []Profile {
	var profiles []Profile
	for _, s := range known().all() {
		profiles = append(profiles, s.Profile)
	}
	return profiles
}

// Message is a request whose sender has been recognised.
type Message struct {
	delivery.Request
	Payload payload.Payload

	// What Verify and Diagnose need besides the secrets. Either may be empty.
	PublicURL  string
	PublicKeys []signature.PublicKey

	doc    gjson.Result
	sender *sender
	memory Memory

	matched     *signature.Scheme        // the scheme that verified it, now or on arrival
	proof       *signature.Match         // set only once Verify has found it verified
	destination func(path string) string // the URL to sign for
	arrivedAt   signature.URL            // the one that its sender signed, if that is known
	stored      bool                     // its body is as it arrived, and stays so when it is sent on

	// A fetched event shows its card as it is now. Only its particulars say what happened.
	fetched     bool
	particulars string
}

// Read recognises a request's sender.
func Read(r delivery.Request) *Message {
	m := decode(r)
	m.sender = known().recognise(m.view())
	return m
}

func decode(r delivery.Request) *Message {
	decoded := selector.Decode(r)
	return &Message{Request: r, Payload: decoded.Payload, doc: decoded.JSON}
}

// view is the message as it is now, since callers may change its headers and path.
func (m *Message) view() *selector.Request {
	return &selector.Request{Request: m.Request, Payload: m.Payload, JSON: m.doc}
}

// ReadStored is Read for a delivery from history, which keeps the sender that it was stored with.
func ReadStored(d *delivery.Delivery) *Message {
	m := decode(d.Request)
	if d.Sender == "" {
		m.sender = known().recognise(m.view())
	} else {
		m.sender = known().named(d.Sender)
	}
	m.stored, m.fetched, m.particulars = true, d.Verdict == delivery.Fetched, d.Particulars
	m.matched, m.PublicURL = m.recallScheme(d.Diagnosis), d.PublicURL
	m.arrivedAt = signature.URL{Base: d.SignedBase, BareRoot: d.BareRoot}
	return m
}

// ReadSigned is Read for a sample or fixture, which was signed with a known secret or
// for a known public key. It reports whether the signature still matches, however old it is.
func ReadSigned(r delivery.Request, with string) (m *Message, intact bool) {
	m = Read(r)
	m.PublicURL = TestOrigin
	if public, err := signature.ParsePublicKey(with, ""); err == nil && m.NeedsPrivateKey() {
		m.PublicKeys = []signature.PublicKey{public}
	}
	verdict, _ := m.Verify([]secret.Secret{{Value: with}}, time.Time{})
	intact = verdict == delivery.Verified || verdict == delivery.Stale
	s := m.scheme()
	if s == nil || !s.CoversBody() {
		// Nothing vouches for the body, so it passes unless an editor has plainly re-encoded it.
		intact = (intact || s == nil && with != "") && (m.Payload.Text == string(m.Body) || payload.IsGzip(m.Body))
	}
	return m, intact
}

// Replace returns a message from the same sender, with another request.
func (m *Message) Replace(r delivery.Request) *Message {
	next := decode(r)
	next.sender, next.matched, next.destination = m.sender, m.matched, m.destination
	next.PublicURL, next.PublicKeys, next.arrivedAt = m.PublicURL, m.PublicKeys, m.arrivedAt
	return next
}

// Profile describes the message's sender.
func (m *Message) Profile() Profile { return m.sender.Profile }

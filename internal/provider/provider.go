// Package provider knows each sender: how to recognise it, how it signs, and
// what its events mean. Verification and diagnosis are written once, over the
// scheme that a sender declares.
package provider

import (
	"net/http"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/secret"
)

// sender is all that a new sender must supply. The interfaces below it are optional.
type sender interface {
	profile() Profile
	detect(h http.Header) bool
	scheme(h http.Header) scheme
	describe(m *Message) delivery.Event
}

// shaped is a sender whose body is recognisable without its headers.
type shaped interface{ hasShape(doc gjson.Result) bool }

// detailed is a sender with more to show than its one-line summary.
type detailed interface{ overview(m *Message) Overview }

// handshaker is a sender that needs a particular answer to some requests.
type handshaker interface{ handshake(m *Message) string }

// senders is in the order of detection: Fluid and Shopify borrow other senders' headers.
var senders = []sender{fizzy{}, fluid{}, bugtome{}, fsckmsft{}, shopify{}, github{}, stripe{}, slack{}, standard{}}

// Profile holds the plain facts about a sender.
type Profile struct {
	Name    string        // as in filters and JSON
	Title   string        // as in a sentence
	Timeout time.Duration // how long it waits for an answer

	Personal Personal

	// Where it puts a delivery's id and its action. A path is a gjson path in the body.
	IDHeaders    []string
	IDPath       string
	ActionHeader string
	ActionPath   string

	// The order in which it writes the keys of each kind of object, so that
	// diagnosis can undo a relay that sorted them.
	keyOrders []string
}

// Profiles lists the senders that are known by name, then the generic one.
func Profiles() []Profile {
	profiles := make([]Profile, 0, len(senders)+1)
	for _, s := range senders {
		profiles = append(profiles, profileOf(s))
	}
	return append(profiles, profileOf(generic{}))
}

func profileOf(s sender) Profile {
	p := s.profile()
	p.Personal = personalFields[p.Name]
	return p
}

// Message is a request whose sender has been recognised.
type Message struct {
	delivery.Request
	Payload payload.Payload
	// SignatureHeader says which of an unknown sender's headers is its
	// signature. It is needed only when the header's name does not say so.
	SignatureHeader string

	doc    gjson.Result
	sender sender
	memory Memory
	// A fetched event shows its card as it is now. Only its particulars say what happened.
	fetched     bool
	particulars string
}

// Read recognises a request's sender.
func Read(r delivery.Request) *Message {
	m := &Message{Request: r, Payload: payload.Decode(r.Header, r.Body)}
	m.doc = m.Payload.JSON()
	m.sender = detect(r.Header, m.doc)
	return m
}

// ReadStored is Read for a delivery from history.
func ReadStored(d *delivery.Delivery) *Message {
	m := Read(d.Request)
	m.SignatureHeader = d.SignatureHeader
	m.fetched, m.particulars = d.Verdict == delivery.Fetched, d.Particulars
	return m
}

// ReadSigned is Read for a request that was signed with a known secret, and
// reports whether the signature still matches, however old it is.
func ReadSigned(r delivery.Request, with string) (m *Message, intact bool) {
	m = Read(r)
	verdict, _ := m.Verify([]secret.Secret{{Value: with}}, time.Time{})
	return m, verdict == delivery.Verified || verdict == delivery.Stale
}

// Replace returns a message from the same sender, with another request.
func (m *Message) Replace(r delivery.Request) *Message {
	next := Read(r)
	next.sender, next.SignatureHeader = m.sender, m.SignatureHeader
	return next
}

func detect(h http.Header, doc gjson.Result) sender {
	for _, s := range senders {
		if s.detect(h) {
			return s
		}
	}
	for _, s := range senders {
		if shape, ok := s.(shaped); ok && doc.IsObject() && shape.hasShape(doc) {
			return s
		}
	}
	return generic{}
}

// Profile describes the message's sender.
func (m *Message) Profile() Profile { return profileOf(m.sender) }

// Handshake returns the text that the sender needs in its answer, if any.
func (m *Message) Handshake() string {
	if h, ok := m.sender.(handshaker); ok {
		return h.handshake(m)
	}
	return ""
}

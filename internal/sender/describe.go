package sender

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// The limits, in bytes, of what describes an event. Anyone who can reach the port chooses the values,
// and the UI keeps every label in memory.
const (
	maxLabel   = 256
	maxTitle   = 1024
	maxSummary = 2048
	maxText    = 1 << 20
)

// Memory recalls what earlier accepted deliveries said about a card, by its subject or else its alias.
type Memory interface {
	Recall(subject, alias delivery.Subject) (delivery.Labels, bool)
}

// Describe says what happened. It fills gaps from memory, which may be nil.
func (m *Message) Describe(memory Memory) delivery.Event {
	m.memory = memory
	e := m.Sender.reader.describe(m)
	e.Sender, e.Particulars, e.ID = m.Sender.Name, m.particulars, cmp.Or(m.Sender.ID.Get(m.View()), e.ID)
	if m.Sender.Declared.IDPerAction {
		e.ID = around("", e.ID, ":"+e.Action)
	}
	if m.IsHandshake() {
		e.Action, e.Title = m.answerRule().Handshake, "Handshake"
		e.Summary = m.Sender.Title + " checked this URL with a handshake"
	}
	if e.Summary == "" {
		e.Summary = cmp.Or(e.Action, m.summaryOfRequest())
	}
	for _, label := range []*string{&e.Action, &e.Board, &e.Actor, &e.Card} {
		*label = wording.CutBytes(*label, maxLabel)
	}
	e.Title, e.Summary = wording.CutBytes(e.Title, maxTitle), wording.CutBytes(e.Summary, maxSummary)
	e.Text = wording.CutBytes(e.Text, maxText)
	if len(e.URL) > maxSummary {
		e.URL = "" // a link that is cut short leads to the wrong place
	}
	e.ID = clipID(e.ID)
	return e
}

// clipID adds a hash to an id that it shortens, so that ids that differ only at the end are not duplicates.
func clipID(id string) string {
	if len(id) <= maxLabel {
		return id
	}
	sum := sha256.Sum256([]byte(id))
	return wording.CutBytes(id, maxLabel) + hex.EncodeToString(sum[:8])
}

// summaryOfRequest is the summary of a request that names no event.
func (m *Message) summaryOfRequest() string {
	if len(m.Body) == 0 {
		return words(m.Method, m.shownPath(), "with no body")
	}
	return words(m.Method, m.shownPath(), "with a body that names no event")
}

// text reads the first of the paths that holds a string or a number.
func (m *Message) text(paths ...string) string { return text(m.doc, paths...) }

func text(doc gjson.Result, paths ...string) string {
	for _, path := range paths {
		if s := selector.Scalar(doc.Get(path)); s != "" {
			return s
		}
	}
	return ""
}

// nameOf reads a person or thing that is given either by name or as an object.
func nameOf(v gjson.Result) string {
	if v.IsObject() {
		return text(v, "name", "title", "userName", "email", "id")
	}
	return selector.Scalar(v)
}

// joined joins the parts that are present.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func words(parts ...string) string { return joined(" ", parts...) }

// around puts text before and after a value. It returns nothing for an empty value.
func around(before, value, after string) string {
	if value == "" {
		return ""
	}
	return before + value + after
}

func who(actor string) string { return cmp.Or(actor, "Someone") }

func subjectOf(sender, id string) delivery.Subject {
	if id == "" {
		return 0
	}
	return delivery.SubjectOf(sender, id)
}

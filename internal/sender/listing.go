package sender

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/text/wording"
)

// Listing describes a sender in words, for fizztap senders. Scripts rely on its JSON names.
type Listing struct {
	Name        string         `json:"name"`
	Title       string         `json:"title"`
	Declared    bool           `json:"declared,omitempty"` // by the project's file
	Recognised  string         `json:"recognised_by,omitempty"`
	Schemes     []ListedScheme `json:"schemes,omitempty"`
	Uncheckable bool           `json:"uncheckable,omitempty"` // it signs, with keys that would have to be fetched
	Action      string         `json:"action,omitempty"`
	ID          string         `json:"id,omitempty"`
	Board       string         `json:"board,omitempty"`
	Actor       string         `json:"actor,omitempty"`
	Handshakes  []string       `json:"handshakes,omitempty"`
	Waits       string         `json:"waits,omitempty"`
	Retries     string         `json:"retries,omitempty"`
	Unconfirmed []string       `json:"unconfirmed,omitempty"`
	Note        string         `json:"note,omitempty"`

	CheckedPayloads bool `json:"checked_payloads,omitempty"` // its rows were read for real payloads
}

// ListedScheme describes one way in which a sender signs.
type ListedScheme struct {
	Place      string `json:"in"`
	Algorithm  string `json:"algorithm"`
	Signs      string `json:"signs,omitempty"`
	Tolerance  string `json:"tolerance,omitempty"`
	CoversBody bool   `json:"covers_body"`
	TestKey    string `json:"test_public_key,omitempty"`
}

// Listings describes every sender, in the order of All.
func (t Table) Listings() (listings []Listing) {
	for _, s := range t.All() {
		listings = append(listings, s.listing())
	}
	return listings
}

func (s *Sender) listing() Listing {
	d := &s.Declared
	e := Listing{
		Name: s.Name, Title: s.Title, Declared: builtIn().byName[s.Name] != s, Uncheckable: d.Uncheckable,
		Recognised: cmp.Or(joined(", or else ", s.Recognise.String(), s.Shape.String()), "anything else"),
		Action:     s.action.String(), ID: s.ID.String(), Board: s.board.String(), Actor: s.actor.String(),
		Unconfirmed: d.Unconfirmed, Note: d.Note, Retries: s.wordRetries(), CheckedPayloads: d.CheckedPayloads,
	}
	if d.Timeout != "" {
		e.Waits = wording.Duration(s.Timeout)
	}
	for _, own := range s.schemes {
		way := ListedScheme{
			Place: own.Places().String(), Algorithm: own.String(), Signs: own.Signs(), CoversBody: own.CoversBody(),
		}
		if own.Tolerance() > 0 {
			way.Tolerance = wordTolerance(own.Tolerance(), own.Spec().PastOnly)
		}
		if own.Kind().IsPublic() {
			way.TestKey = own.TestKey()
		}
		e.Schemes = append(e.Schemes, way)
	}
	for _, rule := range s.answers {
		if rule.Handshake != "" {
			e.Handshakes = append(e.Handshakes, rule.when.String()+" → "+rule.words())
		}
	}
	return e
}

func wordTolerance(limit time.Duration, pastOnly bool) string {
	if pastOnly {
		return wording.Duration(limit) + " old"
	}
	return "±" + wording.Duration(limit)
}

func (s *Sender) wordRetries() string {
	if s.NeverRetries {
		return "never"
	}
	waits := make([]string, len(s.Retries))
	for i, wait := range s.Retries {
		waits[i] = wording.Duration(wait)
	}
	return around("after ", strings.Join(waits, ", "), "")
}

func (r answerRule) words() string {
	proof, header := around("an HMAC of ", r.prove.String(), ""), around("the same ", r.EchoHeader, "")
	echo := r.echo.String() + around(" in JSON, as ", r.EchoAs, "")
	with := cmp.Or(r.JSON, r.Text, echo, proof, header, strings.Join(slices.Sorted(maps.Keys(r.Headers)), ", "))
	text := fmt.Sprint(cmp.Or(r.Status, 200)) + around(" with ", with, "")
	if !r.Unsigned {
		text += ", once it is accepted"
	}
	return text + around("; it offers the key in ", r.offers.String(), "")
}

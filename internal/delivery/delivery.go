// Package delivery is the vocabulary that every other package shares.
package delivery

import (
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize/english"
)

// Delivery is one request that reached the receiver, and all that is known of it.
type Delivery struct {
	Row
	Description
	Request
	Diagnosis
	Forwards []Forward
}

// Row is the part of a delivery that is small enough to keep in memory for a whole history.
type Row struct {
	Seq         int64
	ReceivedAt  time.Time
	Status      int // our answer
	Verdict     Verdict
	DuplicateOf int64
	App         AppResult // the worst of Targets
	Targets     TargetResults
	// Probe is a request that carries no event and proves nothing, such as a handshake with no signature.
	Probe bool
	// Outdated is Arrival.ChangedSince, for readers of rows alone. History sets it on reading.
	Outdated bool
	// Excerpt is the first line of Description.Text, shortened. History sets it on reading.
	Excerpt string
	// OtherActions has a line for each action of a batch that is not Action. History sets it on reading.
	OtherActions string
	Labels
}

// Refused reports whether the delivery was refused, or would have been without --accept-all.
func (r *Row) Refused() bool { return !r.Verdict.Accepted() && !r.Probe }

// Evictable reports whether history may drop the delivery to make room.
func (r *Row) Evictable() bool { return r.Probe || r.Status >= 400 && !r.Verdict.Accepted() }

// Event is what a sender's request says happened.
type Event struct {
	Labels
	Description
}

// Labels are the short values that rows show and filters match.
type Labels struct {
	Sender  string
	Action  string
	Board   string
	Actor   string
	Title   string
	Card    string // what people call the card or ticket: 14, SHOP-7
	Subject Subject
}

// Description is the rest of an event.
type Description struct {
	ID      string
	Summary string
	URL     string
	Alias   Subject // a second name for the subject, where some payloads give only that
	Text    string  // a comment's words, for searching
	// Particulars is the JSON in which Fizzy's activity feed says what no webhook does. Only a fetched event has it.
	Particulars string
	// Batch lists the events of a request that carries two or more. ID and Action are those of the first.
	Batch []BatchEvent
	// Withheld means that it is accepted now, but was refused on arrival or fetched with nothing to forward to.
	// Only a replay can have sent it.
	Withheld bool
}

// BatchEvent is one of several events in a request. Its ID is empty if the sender gives it none.
type BatchEvent struct{ ID, Action string }

// EventIDs lists the ids by which the delivery's events are known. It is empty if any of them has none.
func (d *Description) EventIDs() (ids []string) {
	for _, event := range d.Batch {
		ids = append(ids, event.ID)
	}
	if !slices.ContainsFunc(ids, func(id string) bool { return id != "" }) {
		ids = []string{d.ID} // the request's id stands for all of them
	}
	if slices.Contains(ids, "") {
		return nil
	}
	return ids
}

// Depth says how much of a delivery a reader needs, so that history can spare the rest.
type Depth int

// The depths. Each includes the one before.
const (
	RowOnly     Depth = iota
	Described         // with its description, diagnosis, method and path
	WithRequest       // with its headers and body
	Whole             // with its forwards
)

// CheckBodyKept fails for a delivery that is listed without its body.
func (r *Row) CheckBodyKept() error {
	if r.Verdict == "" {
		return fmt.Errorf("the body of delivery %d was too large to keep: raise --max-body, and have it sent again",
			r.Seq)
	}
	return nil
}

// Count words a number of deliveries, as in "1 delivery".
func Count(n int) string { return english.Plural(n, "delivery", "deliveries") }

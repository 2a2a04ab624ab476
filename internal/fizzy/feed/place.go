package feed

import (
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

const (
	// An event is dated before it is committed, so it can appear behind newer ones. A place reaches this far back.
	overlap = 30 * time.Second
	// It also reaches back over this many events, so that one with a wrong date cannot hide those that follow.
	overlapEvents = 5
)

// place is how far a feed has been read: the ids of its latest events. Those can all vanish with
// their cards, so it also has the time before which nothing is new. All times are Fizzy's, never ours.
type place struct {
	From time.Time            `json:"from"`
	Seen map[string]time.Time `json:"seen"`
}

// placeAt is the place at which everything in the feed so far is old.
func placeAt(head fizzyapi.ActivityPage) *place {
	return new(place).after(head, stretch{events: head.Items, cut: head.More})
}

// newAmong picks the ids of the new events from a list that is newest first.
func (p *place) newAmong(events []fizzyapi.Activity) map[string]bool {
	isNew := map[string]bool{}
	reached := false // going up from the oldest
	for _, a := range slices.Backward(events) {
		_, seen := p.Seen[a.ID]
		reached = reached || seen || !a.CreatedAt.Before(p.From)
		isNew[a.ID] = reached && !seen
	}
	return isNew
}

// after is the place once the first page, and what was found behind it, have been dealt with.
func (p *place) after(head fizzyapi.ActivityPage, found stretch) *place {
	next := &place{From: p.From, Seen: map[string]time.Time{}}
	if n := len(head.Items); n > 0 {
		next.From = later(next.From, earlier(head.Items[0].CreatedAt.Add(-overlap), head.Items[min(n, overlapEvents)-1].CreatedAt))
	}
	if found.cut {
		next.From = later(next.From, found.events[len(found.events)-1].CreatedAt.Add(time.Nanosecond))
	}
	maps.Copy(next.Seen, p.Seen)
	for _, a := range found.events {
		next.Seen[a.ID] = a.CreatedAt
	}
	maps.DeleteFunc(next.Seen, func(_ string, at time.Time) bool { return at.Before(next.From) })
	for _, a := range head.Items {
		next.Seen[a.ID] = a.CreatedAt
	}
	return next
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

package feed

import (
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

const (
	// An event is dated before it is committed, so it can appear behind newer ones. Reading goes this far back.
	overlap = 30 * time.Second
	// It also goes back over this many events, so that one with a wrong date cannot hide those that follow.
	overlapEvents = 5
)

// position is how far a feed has been read: the ids of its latest events. Those can all vanish with
// their cards, so it also has the time before which nothing is new. All times are Fizzy's, never ours.
type position struct {
	From time.Time            `json:"from"`
	Seen map[string]time.Time `json:"seen"`
}

// positionAt is the position at which everything in the feed so far is old.
func positionAt(head fizzyapi.ActivityPage) *position {
	return new(position).after(head, eventRun{events: head.Items, cut: head.More})
}

// newAmong picks the ids of the new events from a list that is newest first.
func (p *position) newAmong(events []fizzyapi.Activity) map[string]bool {
	isNew := map[string]bool{}
	reached := false // going up from the oldest
	for _, a := range slices.Backward(events) {
		_, seen := p.Seen[a.ID]
		reached = reached || seen || !a.CreatedAt.Before(p.From)
		isNew[a.ID] = reached && !seen
	}
	return isNew
}

// after returns the next position, once the first page and the events found behind it are processed.
func (p *position) after(head fizzyapi.ActivityPage, found eventRun) *position {
	next := &position{From: p.From, Seen: map[string]time.Time{}}
	if n := len(head.Items); n > 0 {
		byTime, byCount := head.Items[0].CreatedAt.Add(-overlap), head.Items[min(n, overlapEvents)-1].CreatedAt
		next.From = later(next.From, earlier(byTime, byCount))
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

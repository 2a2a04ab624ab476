package feed

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
)

// These bound the work under a flood.
const (
	maxArrivals  = 256
	arrivalPause = 100 * time.Millisecond
)

// isKnown reports whether an event needs no fetching. The feed asks that nowhere else.
func (i *importer) isKnown(ctx context.Context, id string) (bool, error) {
	if i.arrivals.has(id) {
		return true, nil
	}
	return i.history.HasEvent(ctx, sender.Fizzy, id, i.routes)
}

// counts is the same question, about a delivery that has just arrived.
func counts(d *delivery.Delivery) bool {
	return d.Sender == sender.Fizzy && d.Verdict.Accepted() && !d.Withheld && !d.Probe
}

// arrivals remembers the ids of the latest events that reached history. Without it, one that the
// user deletes before the feed shows it would look missed, and be fetched and forwarded again.
type arrivals struct {
	mu  sync.Mutex
	ids []string // oldest first
}

// follow reads each arrival until ctx ends.
func (a *arrivals) follow(ctx context.Context, store *history.Store) {
	cursor := store.NewCursor(0, history.PollNever)
	for {
		a.read(ctx, &cursor)
		if !sleep(ctx, arrivalPause) || cursor.Wait(ctx) != nil {
			return
		}
	}
}

// read ignores a failure, as history is asked about each event anyway.
func (a *arrivals) read(ctx context.Context, cursor *history.Cursor) {
	if _, err := cursor.SkipAllBut(ctx, maxArrivals); err != nil {
		return
	}
	for d, err := range cursor.Added(ctx, delivery.Described) {
		if err == nil && counts(d) {
			a.add(d.ID)
		}
	}
}

func (a *arrivals) add(id string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.ids = append(a.ids[max(0, len(a.ids)+1-maxArrivals):], id)
}

func (a *arrivals) has(id string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Contains(a.ids, id)
}

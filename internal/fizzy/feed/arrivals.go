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

// arrivals remembers the ids of the latest events that reached history. Without it, one that the
// user deletes before the feed shows it would look missed, and be fetched and forwarded again.
type arrivals struct {
	history *history.Store
	cursor  int64

	mu  sync.Mutex
	ids []string // newest first
}

// follow reads each arrival until ctx ends.
func (a *arrivals) follow(ctx context.Context) {
	for wake := a.history.Watch(); ; {
		a.read(ctx)
		if !sleep(ctx, arrivalPause) {
			return
		}
		select {
		case <-wake:
		case <-ctx.Done():
			return
		}
	}
}

// read ignores a failure, as history is asked about each event anyway.
func (a *arrivals) read(ctx context.Context) {
	var ids []string
	count := 0
	for d, err := range a.history.Scan(ctx, history.Span{After: a.cursor, NewestFirst: true}, delivery.Described) {
		if err != nil || count == maxArrivals {
			break
		}
		count, a.cursor = count+1, max(a.cursor, d.Seq)
		if d.Sender == sender.Fizzy && d.Verdict.Accepted() {
			ids = append(ids, d.ID)
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	ids = append(ids, a.ids...)
	a.ids = ids[:min(len(ids), maxArrivals)]
}

func (a *arrivals) has(id string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Contains(a.ids, id)
}

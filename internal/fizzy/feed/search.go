package feed

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

const (
	maxPasses      = 4
	maxStalePages  = 5 // in a row, with nothing that an earlier page did not have
	maxPageRetries = 5
	maxPageWait    = time.Minute
)

// search pages back through the events of some boards that a webhook would carry.
type search struct {
	client   *fizzyapi.Client
	account  fizzyapi.Account
	boardIDs []string  // nil for every board
	from     time.Time // older events end it
	limit    int
	progress func(found int) // may be nil
}

// eventRun is a run of events with none missing between them, newest first.
type eventRun struct {
	events []fizzyapi.Activity
	cut    bool // the limit left older ones unread
	// meanwhile are events that came during the search. They are left for the next poll.
	meanwhile []fizzyapi.Activity
}

// run reads the pages again until two readings agree. They are cut by offset, so a card that
// is deleted or moved between two calls pulls an unread event onto a page that was already read.
func (s search) run(ctx context.Context) (eventRun, error) {
	var found eventRun
	for range maxPasses {
		again, pages, err := s.pass(ctx, found)
		if err != nil {
			return eventRun{}, err
		}
		settled := pages == 1 || maps.Equal(idsOf(found.events), idsOf(again.events))
		found = again
		if settled {
			break
		}
	}
	return found, nil
}

// pass reads the pages once. It leaves out what has arrived since the pass before, which the next poll finds.
func (s search) pass(ctx context.Context, before eventRun) (found eventRun, pages int, err error) {
	var newest time.Time
	if len(before.events) > 0 {
		newest = before.events[0].CreatedAt
	}
	read := map[string]bool{}
	for stale := 0; stale < maxStalePages; stale++ {
		pages++
		page, err := s.readPage(ctx, pages)
		if err != nil {
			return eventRun{}, 0, err
		}
		for _, a := range page.Items {
			if read[a.ID] {
				continue // pushed here by a new event
			}
			read[a.ID], stale = true, -1
			if newest.IsZero() {
				newest = a.CreatedAt
			}
			switch {
			case a.CreatedAt.Before(s.from):
				return found, pages, nil
			case a.CreatedAt.After(newest), !a.HasWebhook():
			case s.boardIDs != nil && !slices.Contains(s.boardIDs, a.BoardID):
			case len(found.events) == s.limit:
				found.cut = true
				return found, pages, nil
			default:
				found.events = append(found.events, a)
			}
		}
		if !page.More {
			return found, pages, nil
		}
		if s.progress != nil && len(found.events) > len(before.events) {
			s.progress(len(found.events))
		}
	}
	return eventRun{}, 0, fmt.Errorf("%s sends the same events on every page of its feed: "+
		"check that no proxy drops the query", s.client.Host())
}

// readPage waits out a rate limit on the same page. Starting over could meet the limit there for ever.
func (s search) readPage(ctx context.Context, number int) (fizzyapi.ActivityPage, error) {
	for retries := 0; ; retries++ {
		query := fizzyapi.ActivityQuery{Account: s.account, BoardIDs: s.boardIDs, Page: number}
		page, err := s.client.Activities(ctx, query)
		wait := fizzyapi.RetryAfter(err)
		if wait == 0 || wait > maxPageWait || retries == maxPageRetries || !sleep(ctx, wait) {
			return page, err
		}
	}
}

func idsOf(events []fizzyapi.Activity) map[string]bool {
	ids := map[string]bool{}
	for _, a := range events {
		ids[a.ID] = true
	}
	return ids
}

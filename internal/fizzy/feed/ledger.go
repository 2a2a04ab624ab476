package feed

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
)

// ledger is what outlives a run: each board's place, and the events before it that history still
// lacks. It is one bookmark for the whole account, so that a poll costs at most one write.
type ledger struct {
	Marks []mark      `json:"marks"`
	Owed  []owedEvent `json:"owed"` // oldest first on each board
	// Fetching is the boards whose new events a running monitor fetches and forwards.
	Fetching []string `json:"fetching,omitempty"`

	history *history.Store
	key     string
	saved   string
}

// mark is the place of the boards that were last followed together.
type mark struct {
	BoardIDs []string `json:"boards"`
	Place    place    `json:"place"`
}

type owedEvent struct {
	ID        string    `json:"id"`
	BoardID   string    `json:"board"`
	CreatedAt time.Time `json:"created_at"`
	Missed    bool      `json:"missed,omitempty"` // the user has been told

	activity *fizzyapi.Activity // nil until this run has read it
	inGap    bool               // it happened before this run followed its board
	due      time.Time          // when its webhook has had time to arrive
}

func loadLedger(ctx context.Context, store *history.Store, client *fizzyapi.Client, account fizzyapi.Account) (*ledger, error) {
	key := "fizzy feed " + client.Host() + "/" + account.Slug
	saved, err := store.Bookmark(ctx, key)
	if err != nil {
		return nil, err
	}
	l := parseLedger(saved)
	l.history, l.key, l.saved = store, key, saved
	return l, nil
}

// parseLedger treats an unreadable ledger as none, which makes this a first run.
func parseLedger(text string) *ledger {
	var l ledger
	if json.Unmarshal([]byte(text), &l) != nil {
		return &ledger{}
	}
	return &l
}

func (l *ledger) save() error {
	text, err := json.Marshal(l)
	if err != nil || string(text) == l.saved {
		return err
	}
	if err := l.history.SetBookmark(l.key, string(text)); err != nil {
		return err
	}
	l.saved = string(text)
	return nil
}

// placeOf returns nil for a board that was never followed.
func (l *ledger) placeOf(boardID string) *place {
	for i := range l.Marks {
		if slices.Contains(l.Marks[i].BoardIDs, boardID) {
			return &l.Marks[i].Place
		}
	}
	return nil
}

// joined returns one place that reaches back as far as any of the boards' places.
func (l *ledger) joined(boardIDs []string) *place {
	all := &place{From: l.placeOf(boardIDs[0]).From, Seen: map[string]time.Time{}}
	for _, id := range boardIDs {
		p := l.placeOf(id)
		all.From = earlier(all.From, p.From)
		maps.Copy(all.Seen, p.Seen)
	}
	return all
}

// readFrom is how far back the feed must be read to find all that the boards lack.
func (l *ledger) readFrom(boardIDs []string) time.Time {
	from := l.joined(boardIDs).From
	for _, e := range l.Owed {
		if e.activity == nil && slices.Contains(boardIDs, e.BoardID) {
			from = earlier(from, e.CreatedAt)
		}
	}
	return from
}

// move gives the boards a new place.
func (l *ledger) move(boardIDs []string, to *place) {
	for i := range l.Marks {
		l.Marks[i].BoardIDs = slices.DeleteFunc(l.Marks[i].BoardIDs, func(id string) bool { return slices.Contains(boardIDs, id) })
	}
	l.Marks = append(l.Marks, mark{BoardIDs: slices.Clone(boardIDs), Place: *to})
	l.Marks = slices.DeleteFunc(l.Marks, func(m mark) bool { return len(m.BoardIDs) == 0 })
}

// aboutToFetch picks, from events that are newest first, the ids of those that the running monitor has yet to fetch.
func (l *ledger) aboutToFetch(events []fizzyapi.Activity) map[string]bool {
	ids := map[string]bool{}
	for _, m := range l.Marks {
		isNew := m.Place.newAmong(events)
		for _, a := range events {
			if isNew[a.ID] && slices.Contains(m.BoardIDs, a.BoardID) && slices.Contains(l.Fetching, a.BoardID) {
				ids[a.ID] = true
			}
		}
	}
	for _, e := range l.Owed {
		ids[e.ID] = !e.Missed && slices.Contains(l.Fetching, e.BoardID)
	}
	return ids
}

// takeUnread removes the events that an earlier run left owed on some boards, and returns their ids.
func (l *ledger) takeUnread(onBoard func(id string) bool) map[string]bool {
	ids := map[string]bool{}
	l.Owed = slices.DeleteFunc(l.Owed, func(e owedEvent) bool {
		ids[e.ID] = e.activity == nil && onBoard(e.BoardID)
		return ids[e.ID]
	})
	return ids
}

// trim keeps the latest owed events, and reports whether there were more.
func (l *ledger) trim(keep int) bool {
	extra := max(len(l.Owed)-keep, 0)
	l.Owed = l.Owed[extra:]
	return extra > 0
}

// lastDue is when every owed event's webhook has had time to arrive.
func (l *ledger) lastDue() (due time.Time) {
	for _, e := range l.Owed {
		due = later(due, e.due)
	}
	return due
}

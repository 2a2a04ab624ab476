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

// ledger is the state that is kept between runs: each board's position in the feed, and the events
// before it that history still lacks. It is one bookmark for the whole account, so that a poll costs at
// most one write.
type ledger struct {
	Positions []boardsPosition `json:"marks"`
	Pending   []pendingEvent   `json:"owed"` // oldest first on each board
	// Fetching is the boards whose new events a running monitor fetches and forwards.
	Fetching []string `json:"fetching,omitempty"`
	// Names is what each board, by id, was called at its position.
	Names map[string]string `json:"names,omitempty"`

	history *history.Store
	key     string
	saved   string
}

// boardsPosition is the position of the boards that were last followed together.
type boardsPosition struct {
	BoardIDs []string  `json:"boards"`
	Position *position `json:"place"`
}

type pendingEvent struct {
	ID        string    `json:"id"`
	BoardID   string    `json:"board"`
	CreatedAt time.Time `json:"created_at"`
	Missed    bool      `json:"missed,omitempty"` // the user has been told

	activity *fizzyapi.Activity // nil until this run has read it
	since    aftermath
	inGap    bool      // it happened before this run followed its board
	due      time.Time // when its webhook has had time to arrive
}

func loadLedger(ctx context.Context, store *history.Store, host string, account fizzyapi.Account) (*ledger, error) {
	key := "fizzy feed " + host + "/" + account.Slug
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
	l.Positions = slices.DeleteFunc(l.Positions, func(m boardsPosition) bool { return m.Position == nil })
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

// positionOf returns nil for a board that was never followed.
func (l *ledger) positionOf(boardID string) *position {
	for i := range l.Positions {
		if slices.Contains(l.Positions[i].BoardIDs, boardID) {
			return l.Positions[i].Position
		}
	}
	return nil
}

// earliestOf returns one position that reaches back as far as any of the boards' positions.
func (l *ledger) earliestOf(boardIDs []string) *position {
	all := &position{From: l.positionOf(boardIDs[0]).From, Seen: map[string]time.Time{}}
	for _, id := range boardIDs {
		p := l.positionOf(id)
		all.From = earlier(all.From, p.From)
		maps.Copy(all.Seen, p.Seen)
	}
	return all
}

// readFrom is how far back the feed must be read to find all that the boards lack.
func (l *ledger) readFrom(boardIDs []string) time.Time {
	from := l.earliestOf(boardIDs).From
	for _, e := range l.Pending {
		if e.activity == nil && slices.Contains(boardIDs, e.BoardID) {
			from = earlier(from, e.CreatedAt)
		}
	}
	return from
}

// setPosition gives the boards a new position, and notes what they are called there.
func (l *ledger) setPosition(boards []*board, to *position) {
	ids := boardIDs(boards)
	isMoved := func(id string) bool { return slices.Contains(ids, id) }
	for i := range l.Positions {
		l.Positions[i].BoardIDs = slices.DeleteFunc(l.Positions[i].BoardIDs, isMoved)
	}
	l.Positions = append(l.Positions, boardsPosition{BoardIDs: slices.Clone(ids), Position: to})
	l.Positions = slices.DeleteFunc(l.Positions, func(m boardsPosition) bool { return len(m.BoardIDs) == 0 })
	if l.Names == nil {
		l.Names = map[string]string{}
	}
	for _, b := range boards {
		l.Names[b.ID] = b.Name
	}
}

// aboutToFetch picks, from events that are newest first, the ids of those that the running monitor has yet to fetch.
func (l *ledger) aboutToFetch(events []fizzyapi.Activity) map[string]bool {
	ids := map[string]bool{}
	for _, m := range l.Positions {
		isNew := m.Position.newAmong(events)
		for _, a := range events {
			if isNew[a.ID] && slices.Contains(m.BoardIDs, a.BoardID) && slices.Contains(l.Fetching, a.BoardID) {
				ids[a.ID] = true
			}
		}
	}
	for _, e := range l.Pending {
		ids[e.ID] = !e.Missed && slices.Contains(l.Fetching, e.BoardID)
	}
	return ids
}

// replaceUnread puts the events that were just read in place of those that an earlier run left on the boards.
func (l *ledger) replaceUnread(boardIDs []string, read []pendingEvent) {
	isUnread := func(e pendingEvent) bool { return e.activity == nil && slices.Contains(boardIDs, e.BoardID) }
	l.Pending = append(slices.DeleteFunc(l.Pending, isUnread), read...)
}

// trim keeps the latest pending events, and reports whether there were more.
func (l *ledger) trim(keep int) bool {
	extra := max(len(l.Pending)-keep, 0)
	l.Pending = l.Pending[extra:]
	return extra > 0
}

// lastDue is when every pending event's webhook has had time to arrive.
func (l *ledger) lastDue() (due time.Time) {
	for _, e := range l.Pending {
		due = later(due, e.due)
	}
	return due
}

package testkit

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"
)

// eventGap is how far Fizzy's clock moves with each event.
const eventGap = 250 * time.Millisecond

// activity is an event in the feed, on the board where its card now is.
type activity struct {
	event       Event
	board       Board
	particulars string
}

// MarshalJSON writes the event with the four keys that only the feed has.
func (a activity) MarshalJSON() ([]byte, error) {
	kind := "Card"
	if a.event.Action == "comment_created" {
		kind = "Comment"
	}
	extra := fmt.Appendf(nil, `"description":"Something happened to \u0026quot;a card\u0026quot;",`+
		`"particulars":%s,"url":"%s/cards/%d","eventable_type":%q,"eventable":`,
		a.particulars, account, a.event.Number, kind)
	return bytes.Replace(a.event.Body(), []byte(`"eventable":`), extra, 1), nil
}

// Happen adds an event to the activity feed, and returns it as a webhook would carry it.
// Particulars is a JSON object, or empty.
func (f *Fizzy) Happen(board Board, e Event, particulars string) Event {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.happen(board, e, particulars)
}

// CommitLate adds an event behind the newest few, as a slow transaction does.
func (f *Fizzy) CommitLate(board Board, e Event, behind int) Event {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.happen(board, e, "")
	late := f.activities[0]
	late.event.at = f.activities[behind].event.at
	f.activities = slices.Insert(f.activities[1:], behind, late)
	return late.event
}

// MoveCard takes a card and all its past events to another board, and returns the event of the move.
func (f *Fizzy) MoveCard(number int, from, to Board) Event {
	f.mu.Lock()
	defer f.mu.Unlock()
	for i := range f.activities {
		if a := &f.activities[i]; a.event.Number == number {
			a.board, a.event.Board, a.event.boardID = to, to.Name, to.ID
		}
	}
	particulars := fmt.Sprintf(`{"old_board":%s,"new_board":%s}`, quoted(from.Name), quoted(to.Name))
	return f.happen(to, Event{Action: "card_board_changed", Number: number}, particulars)
}

// DeleteCard makes a card's events vanish from the feed.
func (f *Fizzy) DeleteCard(number int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.activities = slices.DeleteFunc(f.activities, func(a activity) bool { return a.event.Number == number })
}

// AdvanceClock moves the clock that dates events, and returns its new time.
func (f *Fizzy) AdvanceClock(d time.Duration) time.Time {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.clock = f.clock.Add(d)
	return f.clock
}

// AddUser adds a user to every account, and returns the user's id.
func (f *Fizzy) AddUser(name string) string {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.users = append(f.users, name)
	return IDFor(name)
}

func (f *Fizzy) happen(board Board, e Event, particulars string) Event {
	f.clock = f.clock.Add(eventGap)
	e.ID, e.Number = cmp.Or(e.ID, f.newID()), cmp.Or(e.Number, 14)
	e.Board, e.boardID, e.at = board.Name, board.ID, f.clock.Format("2006-01-02T15:04:05.000Z")
	added := activity{event: e, board: board, particulars: cmp.Or(particulars, "{}")}
	f.activities = slices.Insert(f.activities, 0, added)
	return e
}

func (f *Fizzy) serveActivities(w http.ResponseWriter, r *http.Request) {
	if f.tooOld {
		w.WriteHeader(http.StatusNotFound)
		return
	}
	slug, boards := r.PathValue("slug"), r.URL.Query()["board_ids[]"]
	writePage(w, r, f.activities, func(a activity) bool {
		return a.board.Account.Slug == slug && (len(boards) == 0 || slices.Contains(boards, a.board.ID))
	})
}

func (f *Fizzy) serveUsers(w http.ResponseWriter, r *http.Request) {
	var users []json.RawMessage
	for _, name := range f.users {
		users = append(users, json.RawMessage(person(name)))
	}
	writePage(w, r, users, everything)
}

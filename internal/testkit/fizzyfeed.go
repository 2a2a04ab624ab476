package testkit

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"slices"
	"strings"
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

func (a *activity) putOn(b Board) { a.board, a.event.Board, a.event.boardID = b, b.Name, b.ID }

// MarshalJSON writes the event with the four keys that only the feed has.
func (a activity) MarshalJSON() ([]byte, error) {
	kind, verb := "Card", "changed"
	if a.event.Action == "comment_created" {
		kind, verb = "Comment", "commented on"
	}
	by, title := cmp.Or(a.event.By, "Ada Lovelace"), cmp.Or(a.event.Title, "Logo refresh")
	description := html.EscapeString(by+" "+verb) + " &quot;" + html.EscapeString(title) + "&quot;"
	extra := fmt.Appendf(nil, `"description":%s,"particulars":%s,"url":"%s/cards/%d","eventable_type":%q,"eventable":`,
		quoted(description), a.particulars, account, a.event.Number, kind)
	return bytes.Replace(a.event.Body(), []byte(`"eventable":`), extra, 1), nil
}

// Happen adds an event to the activity feed, and returns it as a webhook would carry it.
// Particulars is a JSON object, or empty. The card's earlier events show its new state from then on.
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
	from, to = f.asNow(from), f.asNow(to)
	for i := range f.activities {
		if a := &f.activities[i]; a.event.Number == number {
			a.putOn(to)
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
	f.clock, board = f.clock.Add(eventGap), f.asNow(board)
	e.ID, e.Number = cmp.Or(e.ID, f.newID()), cmp.Or(e.Number, 14)
	e.Board, e.boardID, e.at = board.Name, board.ID, f.clock.Format("2006-01-02T15:04:05.000Z")
	e.Action, e.activeAt = cmp.Or(e.Action, "card_closed"), e.at
	e.Closed, e.postponed = e.Closed || e.Action == "card_closed", strings.HasSuffix(e.Action, "_postponed")
	for i := range f.activities {
		if past := &f.activities[i].event; past.Number == e.Number {
			past.activeAt = e.at
			if e.Action != "comment_created" {
				past.Closed, past.postponed = e.Closed, e.postponed
			}
		}
	}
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
		return a.board.Account.Slug == slug && !f.barred[a.board.ID] &&
			(len(boards) == 0 || slices.Contains(boards, a.board.ID))
	})
}

func (f *Fizzy) serveUsers(w http.ResponseWriter, r *http.Request) {
	var users []json.RawMessage
	for _, name := range f.users {
		users = append(users, json.RawMessage(person(name)))
	}
	writePage(w, r, users, everything)
}

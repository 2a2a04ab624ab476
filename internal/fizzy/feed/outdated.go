package feed

import (
	"cmp"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/sender"
)

// aftermath is what later events tell about an earlier one. The feed shows that one with its card as it is now.
type aftermath struct {
	cardChanged bool
	// oldBoard is the name of the board that the card next left, and so the one where the event happened.
	oldBoard string
}

// aftermathOf takes events that are newest first, and returns the aftermath of each by its id.
func aftermathOf(events []fizzyapi.Activity) map[string]aftermath {
	byEvent, byCard := map[string]aftermath{}, map[string]aftermath{}
	for _, a := range events {
		since := byCard[a.CardID]
		byEvent[a.ID] = since
		if a.Action != sender.FizzyComment && a.CardID != "" {
			byCard[a.CardID] = aftermath{cardChanged: true, oldBoard: cmp.Or(a.OldBoard, since.oldBoard)}
		}
	}
	return byEvent
}

// An event touches its own card too, a moment after its own time.
const ownTouch = time.Second

// isOutdated reports whether an event's card or comment has changed since the event.
func isOutdated(a fizzyapi.Activity, since aftermath) bool {
	item := gjson.ParseBytes(a.JSON)
	touchedLater := func(path string) bool { return item.Get(path).Time().Sub(a.CreatedAt) > ownTouch }
	if a.Action == sender.FizzyComment {
		return since.oldBoard != "" || touchedLater("eventable.updated_at")
	}
	return since.cardChanged || touchedLater("eventable.last_active_at") ||
		contradicts(item.Get("eventable"), a.Action, item.Get("particulars"))
}

// contradicts reports whether a card is not as the action left it. A field that is absent proves nothing.
func contradicts(card gjson.Result, action string, particulars gjson.Result) bool {
	differs := func(particular, field string) bool {
		then := particulars.Get(particular).Str
		return then != "" && then != card.Get(field).Str
	}
	person := particulars.Get("assignee_ids.0").Str
	isAssigned := slices.ContainsFunc(card.Get("assignees.#.id").Array(), func(id gjson.Result) bool {
		return id.Str == person
	})
	switch action {
	case "card_published", "card_reopened":
		return card.Get("closed").Bool()
	case "card_closed":
		return card.Get("closed").Type == gjson.False
	case "card_postponed", "card_auto_postponed":
		return card.Get("postponed").Type == gjson.False
	case "card_triaged":
		return differs("column", "column.name")
	case "card_sent_back_to_triage":
		return card.Get("column").IsObject()
	case "card_board_changed":
		return differs("new_board", "board.name")
	case "card_assigned":
		return person != "" && !isAssigned && card.Get("has_more_assignees").Type == gjson.False
	case "card_unassigned":
		return isAssigned
	}
	return false
}

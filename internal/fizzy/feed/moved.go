package feed

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

// happenedElsewhere picks, from events that are newest first, the ids of those that a card brought
// from a board that is not followed. No webhook of ours would have carried them. The feed gives the
// old board only by name, so an event just before the move gets the benefit of the doubt.
func happenedElsewhere(events []fizzyapi.Activity, followed []*board) map[string]bool {
	elsewhere := map[string]bool{}
	arrivals := map[string]fizzyapi.Activity{} // by card: its move from such a board
	for _, a := range events {
		card := cmp.Or(gjson.GetBytes(a.JSON, "eventable.card.id").Str, gjson.GetBytes(a.JSON, "eventable.id").Str)
		if move, ok := arrivals[card]; ok && move.CreatedAt.Sub(a.CreatedAt) > overlap {
			elsewhere[a.ID] = true
		}
		if a.Action != "card_board_changed" {
			continue
		}
		oldBoard := strings.Join(strings.Fields(gjson.GetBytes(a.JSON, "particulars.old_board").Str), " ")
		if oldBoard == "" || slices.ContainsFunc(followed, func(b *board) bool { return b.Name == oldBoard }) {
			delete(arrivals, card)
		} else {
			arrivals[card] = a
		}
	}
	return elsewhere
}

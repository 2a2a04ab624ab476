package sender

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// fetchedSentence words an event from the activity feed. Its card is as it was
// when fetched, so only the particulars can say who, which column or which board.
func fetchedSentence(e delivery.Event, particulars gjson.Result) string {
	actor, card, people := who(e.Actor), cardName(e), assigned(particulars)
	switch {
	case e.Action == "card_assigned" && people != "":
		return words(actor, "assigned", people, "to", card)
	case e.Action == "card_unassigned" && people != "":
		return words(actor, "unassigned", people, "from", card)
	case e.Action == "card_triaged":
		column := around(`"`, nameOf(particulars.Get("column")), `"`)
		return words(actor, "moved", card, "to", cmp.Or(column, "a column"))
	case e.Action == "card_board_changed":
		return words(actor, "moved", card, around(`from board "`, nameOf(particulars.Get("old_board")), `"`),
			"to", cmp.Or(around(`board "`, nameOf(particulars.Get("new_board")), `"`), "another board"))
	}
	return fizzySentence(e, gjson.Result{})
}

// assigned names the people, by id where no name was found.
func assigned(particulars gjson.Result) string {
	people, names := namesOf(particulars.Get("assignee_ids")), particulars.Get("assignee_names").Array()
	if len(names) != len(people) && len(names) > 0 {
		return strings.Join(namesOf(particulars.Get("assignee_names")), ", ")
	}
	for i, name := range names {
		people[i] = cmp.Or(wording.CutBytes(nameOf(name), maxLabel), people[i])
	}
	return strings.Join(people, ", ")
}

func (o *Overview) addParticulars(action string, particulars gjson.Result) {
	if action == "card_unassigned" {
		o.fact("unassigned", assigned(particulars))
	} else {
		o.fact("assigned", assigned(particulars))
	}
	o.fact("to column", nameOf(particulars.Get("column")))
	o.fact("from board", nameOf(particulars.Get("old_board")))
	o.fact("to board", nameOf(particulars.Get("new_board")))
}

package sender

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// Fizzy is the name of the sender that gets special care.
const Fizzy = "fizzy"

// fizzy is 37signals' kanban. Self-hosted installs lag, so any field may be absent.
type fizzy struct{}

func (fizzy) describe(m *Message) delivery.Event {
	var e delivery.Event
	var item gjson.Result
	// One pass over the top level: this is the hot path, and each Get would start again.
	m.doc.ForEach(func(key, value gjson.Result) bool {
		switch key.Str {
		case "action":
			e.Action = selector.Scalar(value)
		case "eventable":
			item = value
		case "board":
			e.Board = text(value, "name")
		case "creator":
			e.Actor = text(value, "name")
		}
		return true
	})
	if e.Action == "" {
		if chat, ok := readChat(m); ok {
			return chat.event(m.memory)
		}
		return e
	}
	e.Title, e.URL = text(item, "title"), text(item, "url")
	if isComment(e.Action) {
		e.Title = cmp.Or(e.Title, gjson.Get(m.particulars, "card_title").Str)
		describeComment(&e, item, m.memory)
	} else {
		identifyCard(&e, e.URL, text(item, "id"))
		e.Card = cmp.Or(text(item, "number"), e.Card)
		if e.Subject == e.Alias { // it has no id
			recallCard(&e, m.memory)
		}
	}
	if m.fetched {
		e.Summary = fetchedSentence(e, gjson.Parse(m.particulars))
	} else {
		e.Summary = fizzySentence(e, item)
	}
	return e
}

func isComment(action string) bool { return strings.HasPrefix(action, "comment_") }

func cardName(e delivery.Event) string {
	return cmp.Or(words(around("#", e.Card, ""), e.Title), "a card")
}

func fizzySentence(e delivery.Event, item gjson.Result) string {
	actor, card := who(e.Actor), cardName(e)
	switch e.Action {
	case "card_published":
		return words(actor, "added", card)
	case "card_assigned":
		return words(actor, "assigned", card, around("(now with ", assignees(item), ")"))
	case "card_unassigned":
		return words(actor, "unassigned someone from", card, around("(still with ", assignees(item), ")"))
	case "card_closed":
		return words(actor, "moved", card, `to "Done"`)
	case "card_reopened":
		return words(actor, "reopened", card)
	case "card_postponed":
		return words(actor, "moved", card, `to "Not Now"`)
	case "card_auto_postponed":
		return words(card, `moved to "Not Now" due to inactivity`)
	case "card_triaged":
		return words(actor, "moved", card, "to", cmp.Or(around(`"`, nameOf(item.Get("column")), `"`), "a column"))
	case "card_board_changed":
		board := cmp.Or(text(item, "board.name"), e.Board)
		return words(actor, "moved", card, "to", cmp.Or(around(`board "`, board, `"`), "another board"))
	case "card_sent_back_to_triage":
		return words(actor, "moved", card, `back to "Maybe?"`)
	case "comment_created":
		return words(actor, "commented on", card)
	}
	return words(e.Action, "on", card, around("by ", e.Actor, ""))
}

func assignees(card gjson.Result) string {
	names := strings.Join(namesOf(card.Get("assignees")), ", ")
	if card.Get("has_more_assignees").Bool() {
		return around("", names, " and others")
	}
	return names
}

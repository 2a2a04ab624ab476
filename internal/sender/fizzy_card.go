package sender

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
)

// cardLink is a link to a Fizzy card, or to something on it.
type cardLink struct {
	account string // all that comes before /cards/
	card    string // its number, or in old links its id
}

func readCardLink(link string) cardLink {
	account, card, _ := strings.Cut(link, "/cards/")
	end := strings.IndexAny(card, "/#?")
	if end >= 0 {
		card = card[:end]
	}
	return cardLink{account, card}
}

func (l cardLink) numbered() bool { return isDigits(l.card) && len(l.card) < 16 }

// withScheme matters because an install without TLS links to one card by both http and https.
func (l cardLink) withScheme(scheme string) cardLink {
	if given, rest, ok := strings.Cut(l.account, "://"); ok && given != scheme {
		l.account = scheme + "://" + rest
	}
	return l
}

func (l cardLink) subject() delivery.Subject {
	return delivery.SubjectOf(Fizzy, l.account, "number", l.card)
}

func (l cardLink) alias(id string) delivery.Subject {
	if !l.numbered() {
		id = cmp.Or(id, l.card)
	}
	if id == "" {
		return 0
	}
	return delivery.SubjectOf(Fizzy, l.account, "id", id)
}

// placeCard ties an event to its card. Every shape of card has its number in
// its URL, so that is the subject. Old comments have only the card's id, the alias.
func placeCard(e *delivery.Event, link, id string) {
	l := readCardLink(link).withScheme("https")
	e.Alias = l.alias(id)
	e.Subject = e.Alias
	if l.numbered() {
		e.Card, e.Subject = l.card, l.subject()
	}
}

// FormerSubject returns the subject that earlier releases gave to the Fizzy
// card at an http link, and the one that it has now.
func FormerSubject(link, number string) (former, present delivery.Subject) {
	l := cardLink{readCardLink(link).account, number}
	return l.withScheme("http").subject(), l.withScheme("https").subject()
}

func describeComment(e *delivery.Event, comment gjson.Result, memory Memory) {
	link, cardID := cmp.Or(text(comment, "card.url"), e.URL), text(comment, "card.id")
	placeCard(e, link, cardID)
	e.Text = joined("\n", text(comment, "body.plain_text", "body"), visibleText(text(comment, "body.html")))
	card := readCardLink(link)
	if memory != nil && e.Subject != 0 {
		recallCard(e, card, cardID, memory)
	}
	// A comment's own URL is a bare page, without its card.
	_, idInURL, _ := strings.Cut(e.URL, "/comments/")
	id := cmp.Or(text(comment, "id"), idInURL)
	if id != "" && card.card != "" && isDigits(e.Card) {
		e.URL = card.toComment(e.Card, id)
	}
}

func (l cardLink) toComment(number, id string) string {
	return l.account + "/cards/" + number + "#comment_" + url.PathEscape(id)
}

// Link is where a delivery leads. For a Fizzy comment, the first release stored the bare page.
func Link(d *delivery.Delivery) string {
	card := readCardLink(d.URL)
	_, id, isBare := strings.Cut(d.URL, "/comments/")
	if isBare && d.Sender == Fizzy && card.card != "" && isDigits(d.Card) {
		return card.toComment(d.Card, id)
	}
	return d.URL
}

// recallCard adds what a comment leaves out: its card's title, and in old shapes its number.
func recallCard(e *delivery.Event, card cardLink, cardID string, memory Memory) {
	aliases := []delivery.Subject{0}
	if e.Card == "" {
		// An alias is slower to look up. Earlier releases stored it under the link's own scheme.
		aliases = []delivery.Subject{e.Alias, card.withScheme("http").alias(cardID)}
	}
	for _, alias := range aliases {
		if known, ok := memory.Recall(e.Subject, alias); ok {
			e.Title, e.Card, e.Subject = cmp.Or(e.Title, known.Title), cmp.Or(e.Card, known.Card), known.Subject
			return
		}
	}
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// FizzyComment is the action whose payload names a card and says nothing of its state.
const FizzyComment = "comment_created"

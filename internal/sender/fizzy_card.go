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

// identifyCard ties an event to its card. The subject is the card's id, since an install can change the host and
// scheme of its links. The alias is its link, which is all that chat messages and some old comments have.
func identifyCard(e *delivery.Event, link, id string) {
	l := readCardLink(link).withScheme("https")
	if l.numbered() {
		e.Card, e.Alias = l.card, l.subject()
	} else {
		id = cmp.Or(id, l.card)
	}
	e.Subject = e.Alias
	if id != "" {
		e.Subject = delivery.SubjectOf(Fizzy, "id", id)
	}
}

// FormerSubject returns the subjects that history's formats 1 and 2 gave to the Fizzy card at an http link.
func FormerSubject(link, number string) (former, present delivery.Subject) {
	l := cardLink{readCardLink(link).account, number}
	return l.withScheme("http").subject(), l.withScheme("https").subject()
}

func describeComment(e *delivery.Event, comment gjson.Result, memory Memory) {
	link, cardID := cmp.Or(text(comment, "card.url"), e.URL), text(comment, "card.id")
	identifyCard(e, link, cardID)
	e.Text = joined("\n", text(comment, "body.plain_text", "body"), visibleText(text(comment, "body.html")))
	card := readCardLink(link)
	recallCard(e, memory)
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

// recallCard adds what comments and chat messages can leave out: their card's title, number or subject.
func recallCard(e *delivery.Event, memory Memory) {
	if memory == nil || e.Subject == 0 {
		return
	}
	var alias delivery.Subject // slower to look up, so it is given only for want of an id
	if e.Subject == e.Alias {
		alias = e.Alias
	}
	if known, ok := memory.Recall(e.Subject, alias); ok {
		e.Title, e.Card, e.Subject = cmp.Or(e.Title, known.Title), cmp.Or(e.Card, known.Card), known.Subject
	}
}

// lacksBaseURL reports whether a link has the host that Fizzy falls back on.
func lacksBaseURL(link string) bool {
	u, err := url.Parse(link)
	return err == nil && u.Host == "example.org"
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// FizzyComment is the action whose payload names a card and says nothing of its state.
const FizzyComment = "comment_created"

package sender

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/text/wording"
)

func (fizzy) overview(m *Message) Overview {
	o := fizzyOverview(m)
	chat, _ := readChat(m)
	links := []string{chat.url, m.text("eventable.url"), m.text("board.url")}
	if slices.ContainsFunc(links, lacksBaseURL) {
		o.fact("note", "Links lead to example.org because this Fizzy's BASE_URL is not set: set it to Fizzy's address.")
	}
	return o
}

func fizzyOverview(m *Message) Overview {
	var o Overview
	item := m.doc.Get("eventable")
	if !item.Exists() {
		if chat, ok := readChat(m); ok {
			o.fact("format", chat.format+" message")
			o.section("Message", RichText, chat.markup)
		}
		return o
	}
	if isComment(m.text("action")) {
		o.moment("written", text(item, "created_at"))
		o.prose("Comment", text(item, "body.html"), text(item, "body.plain_text", "body"))
		return o
	}
	var asOf string
	if m.fetched {
		o.addParticulars(m.text("action"), gjson.Parse(m.particulars))
		asOf = " when fetched"
	}
	name := nameOf(item.Get("column"))
	if name != "" {
		colour := colourName(item.Get("column.color"))
		o.Facts = append(o.Facts, Fact{Label: "column" + asOf, Value: wording.CutBytes(name, maxLabel), Colour: colour})
	}
	o.fact("state"+asOf, cardFlags(item))
	o.fact("tags"+asOf, around("#", strings.Join(namesOf(item.Get("tags")), " #"), ""))
	o.fact("assignees"+asOf, assignees(item))
	o.moment("happened", m.text("created_at"))
	o.moment("card added", text(item, "created_at"))
	o.fact("image", resolveLink(text(item, "url"), text(item, "image_url")))
	o.prose("Description", text(item, "description_html"), text(item, "description"))
	if item.IsObject() && !m.fetched {
		trackCard(&o, item, m.text("board.name"))
	}
	return o
}

// resolveLink makes a link that is relative to a page whole.
func resolveLink(page, link string) string {
	base, err := url.Parse(page)
	if err != nil || link == "" || !base.IsAbs() {
		return link
	}
	whole, err := base.Parse(link)
	if err != nil {
		return link
	}
	return whole.String()
}

func trackCard(o *Overview, card gjson.Result, board string) {
	o.trackValue("column", nameOf(card.Get("column"))) // every shape leaves it out when there is none
	board = cmp.Or(text(card, "board.name"), board)
	if board != "" {
		o.trackValue("board", board)
	}
	list := card.Get("assignees")
	if list.IsArray() {
		partial := card.Get("has_more_assignees").Bool()
		o.State = append(o.State, Field{Name: "assignees", Values: namesOf(list), IsSet: true, Partial: partial})
	}
	for _, name := range []string{"tags", "title", "closed", "postponed", "golden"} {
		o.track(name, card.Get(name))
	}
}

func cardFlags(card gjson.Result) string {
	var flags []string
	status := text(card, "status")
	if status != "published" {
		flags = append(flags, status)
	}
	for _, flag := range []string{"closed", "postponed", "golden"} {
		if card.Get(flag).Type == gjson.True {
			flags = append(flags, flag)
		}
	}
	return joined(", ", flags...)
}

var columnColours = map[string]string{
	"default": "Blue", "1": "Gray", "2": "Tan", "3": "Yellow", "4": "Lime",
	"5": "Aqua", "6": "Violet", "7": "Purple", "8": "Pink",
}

// colourName reads today's {name, value} and the older bare CSS variable.
func colourName(colour gjson.Result) string {
	variable := cmp.Or(selector.Scalar(colour), text(colour, "value"))
	key := strings.TrimSuffix(strings.TrimPrefix(variable, "var(--color-card-"), ")")
	return cmp.Or(text(colour, "name"), columnColours[key], variable)
}

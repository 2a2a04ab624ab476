package sender

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
)

// bugtome describes the events of BugToMe.
type bugtome struct{}

func (bugtome) describe(m *Message) delivery.Event {
	var e delivery.Event
	data := m.doc.Get("data")
	ticket, changes := data.Get("ticket"), data.Get("changes")
	e.Action = cmp.Or(m.text("event"), m.Header.Get("X-BugToMe-Event"))
	e.Board, e.Actor = text(data, "project.name"), text(data, "actor.name")
	e.Title, e.Card, e.URL = text(ticket, "title"), text(ticket, "code"), text(ticket, "url")
	e.Subject = subjectOf("bugtome", text(ticket, "id", "code"))
	e.Text = text(changes, "comment.content")

	actor, name := who(e.Actor), cmp.Or(words(e.Card, e.Title), "a ticket")
	switch e.Action {
	case "":
	case "ticket_created":
		e.Summary = words(actor, "reported", name)
	case "ticket_status_changed":
		e.Summary = words(actor, "moved", name, fromTo(changes, ticket, "status"))
	case "ticket_priority_changed":
		e.Summary = words(actor, "changed the priority of", name, fromTo(changes, ticket, "priority"))
	case "ticket_assigned":
		e.Summary = words(actor, "assigned", name, around("to ", nameOf(changes.Get("assignee")), ""))
	case "ticket_commented":
		e.Summary = words(actor, "commented on", name)
	case "ticket_closed":
		e.Summary = words(actor, "closed", name)
	default:
		e.Summary = words(e.Action, "on", name, around("by ", e.Actor, ""))
	}
	return e
}

func fromTo(changes, ticket gjson.Result, field string) string {
	before, after := text(changes, "old_"+field), cmp.Or(text(changes, "new_"+field), text(ticket, field))
	return words(around("from ", before, ""), around("to ", after, ""))
}

func (bugtome) overview(m *Message) Overview {
	var o Overview
	ticket, changes := m.doc.Get("data.ticket"), m.doc.Get("data.changes")
	o.fact("status", text(ticket, "status"))
	o.fact("priority", text(ticket, "priority"))
	if changes.IsObject() {
		changes.ForEach(func(key, value gjson.Result) bool {
			if key.Str != "comment" {
				o.fact(strings.ReplaceAll(key.Str, "_", " "), cmp.Or(nameOf(value), value.Raw))
			}
			return len(o.Facts) < maxListed
		})
	}
	o.fact("organization", m.text("data.organization.name"))
	o.moment("happened", m.text("timestamp"))
	o.moment("reported", text(ticket, "created_at"))
	o.section("Comment", PlainText, text(changes, "comment.content"))
	for _, step := range []string{"Given", "When", "Then"} {
		o.section(step, PlainText, text(ticket, strings.ToLower(step)))
	}
	for _, name := range []string{"status", "priority", "title"} {
		o.track(name, ticket.Get(name))
	}
	o.track("project", m.doc.Get("data.project.name"))
	o.track("assignee", changes.Get("assignee"))
	return o
}

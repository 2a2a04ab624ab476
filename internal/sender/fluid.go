package sender

import (
	"cmp"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// fluid describes the events of Fluid.
type fluid struct{}

var fluidVerbs = map[string]string{"Create": "created", "Update": "updated", "Delete": "deleted"}

func (fluid) describe(m *Message) delivery.Event {
	var e delivery.Event
	kind := cmp.Or(m.text("entityType"), m.Header.Get("X-Fluid-Entity"))
	event := cmp.Or(m.text("event"), m.Header.Get("X-Fluid-Event"))
	fields := m.doc.Get("entity.fields")
	e.Action = joined(".", kind, event)
	e.Board, e.Actor = text(fields, "boardTitle"), text(fields, "modifiedBy.name")
	e.Title, e.Card, e.URL = text(fields, "title"), text(fields, "shortCode"), m.text("entity.url")
	e.Subject = subjectOf("fluid", cmp.Or(m.text("entity.guid"), around(kind+" ", m.text("entity.id"), "")))
	e.Text = cmp.Or(visibleText(text(fields, "descriptionHtml")), text(fields, "description"))
	item := cmp.Or(words(e.Card, e.Title), around("an item of type ", kind, ""), "an item")
	verb, known := fluidVerbs[event]
	if known {
		e.Summary = words(who(e.Actor), verb, item)
	} else if e.Action != "" {
		e.Summary = words(e.Action, "on", item, around("by ", e.Actor, ""))
	}
	return e
}

func (fluid) overview(m *Message) Overview {
	var o Overview
	fields := m.doc.Get("entity.fields")
	for _, f := range [][2]string{
		{"status", "status"}, {"priority", "priority"}, {"type", "taskType"},
		{"points", "points"}, {"assignee", "assignee"},
	} {
		o.fact(f[0], nameOf(fields.Get(f[1])))
		o.track(f[0], fields.Get(f[1]))
	}
	o.fact("author", nameOf(fields.Get("author")))
	if fields.Get("isClosed").Bool() {
		o.fact("state", "closed")
	}
	o.moment("due", text(fields, "dueDate"))
	o.moment("created", text(fields, "createDate"))
	o.moment("modified", text(fields, "modifiedDate"))
	o.prose("Description", text(fields, "descriptionHtml"), text(fields, "description"))
	o.track("board", fields.Get("boardTitle"))
	o.track("title", fields.Get("title"))
	o.track("closed", fields.Get("isClosed"))
	due := fields.Get("dueDate")
	if due.Exists() {
		day, _, _ := strings.Cut(selector.Scalar(due), "T")
		o.trackValue("due", day)
	}
	return o
}

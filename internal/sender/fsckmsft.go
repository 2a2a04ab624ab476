package sender

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// fsckmsft describes the events of fsckmsft. Its docs show the data of only one event,
// so the others are assumed to name their fields in the same way.
type fsckmsft struct{}

func (fsckmsft) describe(m *Message) delivery.Event {
	var e delivery.Event
	data := m.doc.Get("data")
	e.Action, e.Title = m.text("event"), text(data, "title")
	e.Board = cmp.Or(text(data, "project_id"), m.text("workspace_id"))
	dot := strings.LastIndexByte(e.Action, '.')
	thing, verb := strings.ReplaceAll(e.Action[:max(dot, 0)], ".", " "), e.Action[dot+1:]
	e.Actor = doneBy(data, verb)
	if dot > 0 {
		e.Subject = subjectOf("fsckmsft", around(thing+" ", text(data, "id"), ""))
		name := cmp.Or(around(`"`, cmp.Or(e.Title, text(data, "name")), `"`), text(data, "email", "id"))
		e.Summary = words(thing, name, verb, around("by ", e.Actor, ""))
		e.Title = cmp.Or(e.Title, text(data, "name", "email", "id"))
	} else if e.Action == "ping" {
		e.Summary = words("Ping", around("from workspace ", e.Board, ""))
	}
	e.Title = cmp.Or(e.Title, e.Summary)
	return e
}

// doneBy reads the field named after the event's verb, such as completed_by, or else any like it.
func doneBy(data gjson.Result, verb string) string {
	var actor string
	data.ForEach(func(key, value gjson.Result) bool {
		if strings.HasSuffix(key.Str, "_by") && (actor == "" || key.Str == verb+"_by") {
			actor = cmp.Or(nameOf(value), actor)
		}
		return true
	})
	return actor
}

func (fsckmsft) overview(m *Message) Overview {
	data := m.doc.Get("data")
	var o Overview
	for _, field := range m.Sender.hints("").Take(m.doc, data).Fields() {
		if !field.IsNested { // a nested one gets a section
			o.field(field.Name, maskAndCut(field.Value, maxSummary, nil))
		}
	}
	o.fact("workspace", m.text("workspace_id"))
	o.moment("happened", m.text("timestamp"))
	if data.IsObject() && !m.Payload.TooDeep {
		data.ForEach(func(key, value gjson.Result) bool {
			if value.Type == gjson.JSON {
				o.section(wording.CutBytes(key.Str, maxLabel), JSONText, value.Raw)
			}
			return len(o.Sections) < 20
		})
	}
	return o
}

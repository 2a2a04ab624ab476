package provider

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
)

// fsckmsft documents the data of one event only, so the rest is read by convention.
type fsckmsft struct{}

func (fsckmsft) profile() Profile {
	return Profile{
		Name: "fsckmsft", Title: "fsckmsft", Timeout: 10 * time.Second, IDPath: "id", ActionPath: "event",
		keyOrders: []string{"id event timestamp workspace_id data", "id title project_id completed_by completed_at"},
	}
}

func (fsckmsft) detect(h http.Header) bool { return has(h, "X-Fsckmsft-Signature") }

func (fsckmsft) hasShape(doc gjson.Result) bool {
	return doc.Get("event").Exists() && doc.Get("workspace_id").Exists()
}

func (fsckmsft) scheme(http.Header) scheme {
	return scheme{header: "X-fsckmsft-Signature", prefix: "sha256="}
}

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
	} else if e.Action == "ping" {
		e.Summary = words("Ping", around("from workspace ", e.Board, ""))
	}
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
	o := scalarsOf(data)
	o.fact("workspace", m.text("workspace_id"))
	o.moment("happened", m.text("timestamp"))
	if data.IsObject() && !m.Payload.TooDeep {
		data.ForEach(func(key, value gjson.Result) bool {
			if value.Type == gjson.JSON {
				o.section(clip(key.Str, maxLabel), JSONText, value.Raw)
			}
			return len(o.Sections) < 20
		})
	}
	return o
}

package sender

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// maxBatch is the most events of one request that are listed.
const maxBatch = 1000

// readBatch counts the events of a request, and lists them if there are two or more.
//
// The batch key names a list, as in body:events.#, or a list in each item of a list, as in body:entry.#.changes.#.
// Any other place holds only a count, so there is nothing to list.
func (m *Message) readBatch(doc gjson.Result, requestID string) (events []delivery.BatchEvent, count int) {
	s, r := m.Sender, m.View()
	r.JSON = doc
	if s.ActionHeader != "" && m.Header.Get(s.ActionHeader) != "" {
		return nil, 0 // a header names one event, and a list in the body is only its data
	}
	// Without an id for the whole request, that of its first event would make a batch with new events a duplicate.
	guessIDs := s.IsUnknown() && requestID == ""
	for _, place := range s.batch.Places() {
		lists, isList := strings.CutSuffix(place.Name, "#")
		if place.Kind != selector.Body || !isList {
			continue
		}
		body := &batchItem{request: *r, values: map[string]string{}}
		body.eachEvent(strings.Split(lists, "#."), func(event *batchItem) {
			if count++; count <= maxBatch && event != body { // a body without the list has been described already
				id, action := s.ID.Fill(event.read), s.actionName(s.action.Fill(event.read))
				if action == "" {
					action = m.guessAction(event.request.JSON)
				}
				if guessIDs && action != "" {
					id = s.hints("").FindEventID(event.request.JSON)
				}
				events = append(events, delivery.BatchEvent{ID: clipID(id), Action: wording.CutBytes(action, maxLabel)})
			}
		})
		if count > maxBatch {
			events[maxBatch-1].ID = "" // an event that is not listed may be new, so the batch is never a duplicate
		}
		if count > 1 {
			return events, count
		}
		events, count = nil, 0
	}
	count, _ = strconv.Atoi(s.batch.Get(r))
	return nil, count
}

// batchItem is a whole body, or an item of a list inside it.
type batchItem struct {
	request selector.Request // its JSON is the item
	outer   *batchItem       // nil for the body
	prefix  string           // how a declared path into the list's first item begins, such as "events.0."
	// values keeps what was read, since scanning the body again for each of its events would be quadratic.
	values map[string]string
}

// eachEvent visits the items of the innermost list. An item that lacks its inner list is an event itself.
// Each of the lists is a path that ends in a dot, or is empty for an item that is itself a list.
func (b *batchItem) eachEvent(lists []string, visit func(*batchItem)) {
	var list gjson.Result
	if len(lists) > 0 {
		list = b.request.JSON
		if lists[0] != "" {
			list = list.Get(strings.TrimSuffix(lists[0], "."))
		}
	}
	if !list.IsArray() {
		visit(b)
		return
	}
	item := batchItem{outer: b, prefix: b.prefix + lists[0] + "0.", values: map[string]string{}}
	list.ForEach(func(_, value gjson.Result) bool {
		item.request.JSON = value
		clear(item.values)
		item.eachEvent(lists[1:], visit)
		return true
	})
}

// read returns the first value that is not empty, taking a path into the first item to mean this one.
func (b *batchItem) read(places selector.Places) string {
	for _, place := range places {
		if value := b.readPlace(place); value != "" {
			return value
		}
	}
	return ""
}

func (b *batchItem) readPlace(place selector.Place) string {
	if b.outer != nil && (place.Kind != selector.Body || !strings.HasPrefix(place.Name, b.prefix)) {
		return b.outer.readPlace(place)
	}
	if b.outer == nil && place.Kind != selector.Body {
		return place.Get(&b.request)
	}
	value, known := b.values[place.Name]
	if !known {
		if inItem, err := selector.ParsePlace("body:" + strings.TrimPrefix(place.Name, b.prefix)); err == nil {
			value = inItem.Get(&b.request)
		}
		b.values[place.Name] = value
	}
	return value
}

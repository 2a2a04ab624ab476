package catalog

import (
	"time"
	"unique"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/view/detail"
)

// Entry is a row in 48 bytes instead of over 200. With 100,000 stored, that saves a third of the process's memory.
type Entry struct {
	Seq        int64
	receivedAt int64 // in microseconds, as history keeps it
	*topic
	excerpt string
	rest    unique.Handle[delivery.Row] // the other fields, which many rows share
}

// topic is what a row is about. A card's is the same on all of its rows.
type topic struct {
	subject     delivery.Subject
	title, card string
}

// NewEntry packs a row. It keeps an excerpt only where the list shows it.
func NewEntry(r delivery.Row) *Entry { return topics{}.newEntry(r) }

func (known topics) newEntry(r delivery.Row) *Entry {
	about := known.shared(topic{r.Subject, r.Title, r.Card})
	e := &Entry{Seq: r.Seq, receivedAt: r.ReceivedAt.UnixMicro(), topic: about}
	if r.Title == "" || detail.IsComment(r.Action) {
		e.excerpt = r.Excerpt
	}
	r.Seq, r.ReceivedAt, r.Subject, r.Title, r.Card, r.Excerpt = 0, time.Time{}, 0, "", "", ""
	e.rest = unique.Make(r)
	return e
}

// Row unpacks the entry.
func (e *Entry) Row() (r delivery.Row) {
	e.unpack(&r)
	return r
}

func (e *Entry) unpack(r *delivery.Row) {
	*r = e.rest.Value()
	r.Seq, r.ReceivedAt, r.Subject = e.Seq, time.UnixMicro(e.receivedAt), e.subject
	r.Title, r.Card, r.Excerpt = e.title, e.card, e.excerpt
}

// topics keeps one copy of each topic. Package unique does the same, but is several times slower.
type topics map[topic]*topic

func (known topics) shared(t topic) *topic {
	const most = 1 << 14
	if copied, ok := known[t]; ok {
		return copied
	}
	if len(known) == most {
		clear(known)
	}
	known[t] = new(t)
	return known[t]
}

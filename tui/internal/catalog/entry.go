package catalog

import (
	"time"
	"unique"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/view/detail"
)

// Entry is a row in 80 bytes instead of 200. With 100,000 stored, that saves a third of the process's memory.
type Entry struct {
	Seq                  int64
	receivedAt           int64 // in microseconds, as history keeps it
	subject              delivery.Subject
	title, card, excerpt string
	rest                 unique.Handle[delivery.Row] // the other fields, which many rows share
}

// NewEntry packs a row. It keeps an excerpt only where the list shows it.
func NewEntry(r delivery.Row) *Entry {
	e := &Entry{Seq: r.Seq, receivedAt: r.ReceivedAt.UnixMicro(), subject: r.Subject, title: r.Title, card: r.Card}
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

// texts keeps one copy of each string, since a card's title repeats on all of its rows.
// Package unique does the same, but is several times slower.
type texts map[string]string

func (t texts) shared(text string) string {
	const most = 1 << 14
	if known, ok := t[text]; ok {
		return known
	}
	if len(t) == most {
		clear(t)
	}
	t[text] = text
	return text
}

// Package filter is the query language that the UI and the commands share.
package filter

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// Query is a parsed filter. The zero value matches everything. It is safe for concurrent use.
type Query struct {
	text    string
	terms   []term   // cheapest first
	targets patterns // those that to: names; none for all
}

// term is one condition. Exactly one of its tests is set.
type term struct {
	negated bool
	depth   delivery.Depth

	label    func(*delivery.Row) string // a value that many rows share, tested against patterns
	patterns patterns
	row      func(*delivery.Row) bool
	deep     func(*candidate) bool
	ofBody   bool // deep reads only the body and its Content-Type

	chosenTargets patterns   // for to:
	outcome       targetTest // for a term about the app's answer, from which bindTargets makes row
}

// candidate is a delivery under test. Its body is decoded at most once.
type candidate struct {
	*delivery.Delivery
	decoded *payload.Payload
}

func (c *candidate) payload() payload.Payload {
	if c.decoded == nil {
		p := payload.Decode(c.Header, c.Body)
		c.decoded = &p
	}
	return *c.decoded
}

// String returns the query as it was written.
func (q Query) String() string { return q.text }

// Empty reports whether the query has no terms.
func (q Query) Empty() bool { return len(q.terms) == 0 }

// Depth says how much of a delivery Match looks at.
func (q Query) Depth() delivery.Depth {
	if q.Empty() {
		return delivery.RowOnly
	}
	return q.terms[len(q.terms)-1].depth
}

// Match reports whether every term holds. For a batch, they must all hold for one of its events.
func (q Query) Match(d *delivery.Delivery) bool {
	c := candidate{Delivery: d}
	if len(d.Batch) == 0 && d.OtherActions == "" {
		return q.matchEvent(&c)
	}
	ofBody, q := q.SplitByBody() // the events share the body, so it is searched once
	if !ofBody.matchEvent(&c) {
		return false
	} else if q.matchEvent(&c) {
		return true
	}
	other := *d
	c.Delivery = &other
	if len(d.Batch) == 0 { // it was read only as far as its row
		return anyOtherAction(&other.Row, func(*delivery.Row) bool { return q.matchEvent(&c) })
	}
	return slices.ContainsFunc(d.Batch[1:], func(event delivery.BatchEvent) bool {
		other.Action, other.ID = event.Action, cmp.Or(event.ID, d.ID)
		return q.matchEvent(&c)
	})
}

// anyOtherAction tests a batch's row with each of its other actions, which it writes to the row.
func anyOtherAction(r *delivery.Row, test func(*delivery.Row) bool) bool {
	for r.Action = range strings.SplitSeq(r.OtherActions, "\n") {
		if test(r) {
			return true
		}
	}
	return false
}

func (q Query) matchEvent(c *candidate) bool {
	d := c.Delivery
	for _, t := range q.terms {
		var holds bool
		switch {
		case t.label != nil:
			holds = t.patterns.match(t.label(&d.Row))
		case t.row != nil:
			holds = t.row(&d.Row)
		default:
			holds = t.deep(c)
		}
		if holds == t.negated {
			return false
		}
	}
	return true
}

// Deep returns the terms that RowMatcher leaves out.
func (q Query) Deep() Query {
	q.terms = slices.DeleteFunc(slices.Clone(q.terms), func(t term) bool { return t.deep == nil })
	return q
}

// RowMatcher tests the terms that need only a row, and takes the others to
// hold. It remembers its answers for each label, so it is for one goroutine.
func (q Query) RowMatcher() func(*delivery.Row) bool {
	terms := slices.DeleteFunc(slices.Clone(q.terms), func(t term) bool { return t.deep != nil })
	for i, t := range terms {
		if t.label != nil {
			terms[i].row = cachedByLabel(t)
		}
	}
	matchEvent := func(r *delivery.Row) bool {
		for i := range terms {
			if terms[i].row(r) == terms[i].negated {
				return false
			}
		}
		return true
	}
	return func(r *delivery.Row) bool {
		return matchEvent(r) || r.OtherActions != "" && anyOtherAction(new(*r), matchEvent)
	}
}

func cachedByLabel(t term) func(*delivery.Row) bool {
	answers := map[string]bool{}
	return func(r *delivery.Row) bool {
		label := t.label(r)
		holds, known := answers[label]
		if !known {
			holds = t.patterns.match(label)
			answers[label] = holds
		}
		return holds
	}
}

// Package catalog keeps a row in memory for every delivery in history, and keeps it up to date.
package catalog

import (
	"cmp"
	"slices"
	"unique"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Rows are deliveries in the order of their numbers.
type Rows []*Entry

// Find returns the index of the row with this number, or of the next one.
func (rs Rows) Find(seq int64) (int, bool) {
	return slices.BinarySearchFunc(rs, seq, func(e *Entry, seq int64) int { return cmp.Compare(e.Seq, seq) })
}

// Unpacked yields each entry with its row, which is only good until the next.
func (rs Rows) Unpacked(yield func(*Entry, *delivery.Row) bool) {
	var row delivery.Row
	for _, e := range rs {
		e.unpack(&row)
		if !yield(e, &row) {
			return
		}
	}
}

// Distinct returns, newest first, enough rows to hold every action, board, sender, person and card.
func (rs Rows) Distinct() (distinct Rows) {
	kinds, cards := map[unique.Handle[delivery.Row]]bool{}, map[string]bool{}
	for _, e := range slices.Backward(rs) {
		if !kinds[e.rest] || !cards[e.card] {
			distinct, kinds[e.rest], cards[e.card] = append(distinct, e), true, true
		}
	}
	return distinct
}

// Last returns the newest row's number, or 0.
func (rs Rows) Last() int64 {
	if len(rs) == 0 {
		return 0
	}
	return rs[len(rs)-1].Seq
}

// Counts are the totals in the header. The list sends them as a message when they change.
type Counts struct{ Verified, Fetched, Unchecked, Failed, Duplicates, Undelivered, Forwarded, AppFailed int }

// add counts a row in, or with -1 out.
func (c *Counts) add(r delivery.Row, n int) {
	switch {
	case r.Probe: // it carries no event, and nothing is wrong with it
	case r.Verdict == delivery.Verified:
		c.Verified += n
	case r.Verdict == delivery.Fetched:
		c.Fetched += n
	case r.Verdict == delivery.Unchecked:
		c.Unchecked += n
	default:
		c.Failed += n
	}
	if r.DuplicateOf != 0 {
		c.Duplicates += n
	}
	if r.App != delivery.NotForwarded {
		c.Forwarded += n
	}
	if r.App.Undelivered() {
		c.Undelivered += n
	} else if r.App.Failed() {
		c.AppFailed += n
	}
}

// Catalog is every row in history.
type Catalog struct {
	Rows    Rows
	Counts  Counts
	Loading bool // older rows are still being read
}

// Apply takes in changes, and reports whether all that they did was add rows at the end.
func (c *Catalog) Apply(changes Changes) (onlyAppended bool) {
	if changes.Reset {
		*c = Catalog{}
	}
	c.Loading = changes.Loading
	for _, revised := range changes.Revised {
		if i, found := c.Rows.Find(revised.Seq); found {
			c.Counts.add(c.Rows[i].Row(), -1)
			*c.Rows[i] = *NewEntry(revised)
			c.Counts.add(revised, 1)
		}
	}
	slices.Reverse(changes.Older)
	c.Rows = append(slices.Insert(c.Rows, 0, changes.Older...), changes.Newer...)
	for _, e := range slices.Concat(changes.Older, changes.Newer) {
		c.Counts.add(e.Row(), 1)
	}
	if changes.PrunedThrough != 0 {
		c.Rows = slices.DeleteFunc(c.Rows, func(e *Entry) bool {
			r := e.Row()
			pruned := r.Seq <= changes.PrunedThrough && r.Evictable()
			if pruned {
				c.Counts.add(r, -1)
			}
			return pruned
		})
	}
	return !changes.Reset && changes.PrunedThrough == 0 && len(changes.Older)+len(changes.Revised) == 0
}

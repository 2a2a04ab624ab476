package tui

import (
	"cmp"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/styled"
)

// rows are deliveries in the order of their numbers.
type rows []*delivery.Row

// find returns the place of the row with this number, or of the next one.
func (rs rows) find(seq int64) (int, bool) {
	return slices.BinarySearchFunc(rs, seq, func(r *delivery.Row, seq int64) int { return cmp.Compare(r.Seq, seq) })
}

// last returns the newest row's number, or 0.
func (rs rows) last() int64 {
	if len(rs) == 0 {
		return 0
	}
	return rs[len(rs)-1].Seq
}

// counts are the totals in the header.
type counts struct{ verified, unchecked, failed, duplicates, undelivered, forwarded, appFailed int }

// add counts a row in, or with -1 out.
func (c *counts) add(r *delivery.Row, n int) {
	switch r.Verdict {
	case delivery.Verified:
		c.verified += n
	case delivery.Unchecked:
		c.unchecked += n
	default:
		c.failed += n
	}
	if r.DuplicateOf != 0 {
		c.duplicates += n
	}
	if r.App != delivery.NotForwarded {
		c.forwarded += n
	}
	if r.App.Undelivered() {
		c.undelivered += n
	} else if r.App.Failed() {
		c.appFailed += n
	}
}

// catalogue is every row in history, and what is known of them as a whole.
type catalogue struct {
	all     rows
	counts  counts
	loading bool
	// The widest seen, so that columns keep still while scrolling.
	actionWidth, boardWidth int
}

// apply takes in news, and reports whether it did more than add rows at the end.
func (c *catalogue) apply(n news) (reshaped bool) {
	if n.reset {
		*c = catalogue{}
	}
	c.loading = n.loading
	for _, revised := range n.revised {
		if i, found := c.all.find(revised.Seq); found {
			c.counts.add(c.all[i], -1)
			*c.all[i] = *compact(revised)
			c.counts.add(c.all[i], 1)
		}
	}
	slices.Reverse(n.older)
	c.all = append(slices.Insert(c.all, 0, n.older...), n.newer...)
	c.admit(n.older)
	c.admit(n.newer)
	if n.prunedThrough != 0 {
		c.all = slices.DeleteFunc(c.all, func(r *delivery.Row) bool {
			pruned := r.Seq <= n.prunedThrough && r.Refused()
			if pruned {
				c.counts.add(r, -1)
			}
			return pruned
		})
	}
	return n.reset || n.prunedThrough != 0 || len(n.older)+len(n.revised) > 0
}

func (c *catalogue) admit(added rows) {
	for _, r := range added {
		c.counts.add(r, 1)
		c.actionWidth, c.boardWidth = widen(c.actionWidth, actionOf(r)), widen(c.boardWidth, r.Board)
	}
}

func widen(width int, text string) int {
	if len(text) <= width {
		return width
	}
	return max(width, styled.Line{styled.Plain(text)}.Width())
}

func actionOf(r *delivery.Row) string {
	if r.Action == "" {
		return "(" + r.Provider + ")"
	}
	return r.Action
}

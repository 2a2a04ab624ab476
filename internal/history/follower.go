package history

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
)

// Follower finds, once each, the deliveries after a cursor that match a query.
// If the query asks about the app's answer, a delivery is judged when that answer has been stored.
type Follower struct {
	cursor    *Cursor
	query     filter.Query
	undecided map[int64]time.Time // deliveries that wait for the app's answer, each with its AnswerDue
	due       []int64             // deliveries to read and judge again
	final     bool                // no more answers will come
}

// Follow returns a follower that moves this cursor.
func (c *Cursor) Follow(q filter.Query) *Follower {
	return &Follower{cursor: c, query: q, undecided: map[int64]time.Time{}}
}

// StopAwaitingAnswers makes Matches judge every delivery as it stands.
func (f *Follower) StopAwaitingAnswers() {
	f.final, f.due = true, slices.AppendSeq(f.due, maps.Keys(f.undecided))
	clear(f.undecided)
}

// Matches yields what has come to match since the last call. An error ends it, and the next call tries again.
func (f *Follower) Matches(ctx context.Context) iter.Seq2[*delivery.Delivery, error] {
	return func(yield func(*delivery.Delivery, error) bool) {
		for d, err := range f.candidates(ctx) {
			switch {
			case err != nil:
				yield(nil, err)
				return
			case f.isTooEarly(d):
				f.undecided[d.Seq] = d.AnswerDue
			case f.query.Match(d) && !yield(d, nil):
				return
			}
		}
	}
}

// isTooEarly reports whether the app has yet to give an answer that the query or the delivery's sender waits for.
func (f *Follower) isTooEarly(d *delivery.Delivery) bool {
	if !time.Now().Before(d.AnswerDue) {
		d.AnswerDue = time.Time{}
	}
	return !f.final && (!d.AnswerDue.IsZero() || f.query.AwaitsOutcome(d))
}

// candidates yields the undecided deliveries that have changed, and the new ones.
func (f *Follower) candidates(ctx context.Context) iter.Seq2[*delivery.Delivery, error] {
	return func(yield func(*delivery.Delivery, error) bool) {
		if !f.yieldRevised(ctx, yield) || f.cursor.seen.LastSeq <= f.cursor.after {
			return
		}
		for d, err := range f.cursor.Added(ctx, delivery.Whole) {
			// An earlier delivery may have been answered just before this one was read. It must come first,
			// or a script that goes on from this one's number would miss it.
			if err == nil && len(f.undecided) > 0 && !f.isTooEarly(d) && f.query.Match(d) {
				f.due = append(f.due, d.Seq)
				seen := f.cursor.seen
				if !f.yieldRevised(ctx, yield) {
					return
				}
				f.cursor.seen = seen // the rest of this page was read before those changes, which may be its answers
			} else if !yield(d, err) {
				return
			}
		}
	}
}

// yieldRevised reads again the deliveries that are due, in the order of their numbers. It reports whether to go on.
func (f *Follower) yieldRevised(ctx context.Context, yield func(*delivery.Delivery, error) bool) bool {
	if len(f.undecided) == 0 {
		f.cursor.seen = nil // each answer of the app revises a row, and reading those for nothing slows a backlog
	}
	changes, err := f.cursor.Changes(ctx)
	if err != nil {
		yield(nil, err)
		return false
	}
	for _, row := range changes.Revised {
		if _, undecided := f.undecided[row.Seq]; undecided {
			delete(f.undecided, row.Seq)
			f.due = append(f.due, row.Seq)
		}
	}
	for seq, due := range f.undecided {
		if !due.IsZero() && time.Now().After(due) { // the monitor that was relaying it has gone
			delete(f.undecided, seq)
			f.due = append(f.due, seq)
		}
	}
	for slices.Sort(f.due); len(f.due) > 0; {
		d, err := f.cursor.store.Get(ctx, f.due[0])
		if err != nil && !errors.Is(err, ErrNotFound) {
			return yield(nil, err)
		}
		f.due = f.due[1:]
		if err == nil && !yield(d, nil) {
			return false
		}
	}
	return true
}

package monitor

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/status"
)

// Follow yields each of this run's deliveries that matches a query, until ctx ends and all that is stored has been seen.
// A query about the app's answer waits for it, so such deliveries come in the order of their answers.
func (m *Monitor) Follow(ctx context.Context, q filter.Query) iter.Seq[*delivery.Delivery] {
	return func(yield func(*delivery.Delivery) bool) {
		f := follower{store: m.History, query: q, yield: yield, cursor: m.StartSeq, undecided: map[int64]bool{}}
		wake := m.History.Watch()
		for {
			last := ctx.Err() != nil
			err := f.catchUp(last)
			if errors.Is(err, errEnough) {
				return
			} else if err != nil {
				m.config.Status.Notify(status.Failure, err.Error())
			}
			if last {
				return
			}
			select {
			case <-wake:
			case <-time.After(2 * time.Second): // a replay or a pull by another process cannot wake us
			case <-ctx.Done():
			}
		}
	}
}

var errEnough = errors.New("the reader wants no more")

type follower struct {
	store *history.Store
	query filter.Query
	yield func(*delivery.Delivery) bool

	cursor, revision int64
	undecided        map[int64]bool // deliveries that wait for an answer
}

// catchUp looks at what has changed and what is new. The last time, no more answers will come.
func (f *follower) catchUp(last bool) error {
	ctx := context.Background()
	changed, err := f.changed(ctx, last)
	if err != nil {
		return err
	}
	for _, seq := range changed {
		delete(f.undecided, seq)
		d, err := f.store.Get(ctx, seq)
		if err == nil {
			err = f.judge(d, last)
		}
		if err != nil && !errors.Is(err, history.ErrNotFound) {
			return err
		}
	}
	for d, err := range f.store.Scan(ctx, history.Span{After: f.cursor}, delivery.Whole) {
		if err != nil {
			return err
		}
		f.cursor = d.Seq
		if err := f.judge(d, last); err != nil {
			return err
		}
	}
	return nil
}

// changed lists the undecided deliveries that are worth another look.
func (f *follower) changed(ctx context.Context, last bool) (seqs []int64, err error) {
	if last {
		return slices.Sorted(maps.Keys(f.undecided)), nil
	}
	state, err := f.store.State(ctx)
	if err != nil {
		return nil, err
	}
	var rows []delivery.Row
	if len(f.undecided) > 0 {
		if rows, err = f.store.Revised(ctx, f.revision); err != nil {
			return nil, err
		}
	}
	f.revision = state.Revision
	for _, row := range rows {
		if f.undecided[row.Seq] {
			seqs = append(seqs, row.Seq)
		}
	}
	return seqs, nil
}

func (f *follower) judge(d *delivery.Delivery, last bool) error {
	switch {
	case !last && f.query.AwaitsOutcome(d):
		f.undecided[d.Seq] = true
	case f.query.Match(d) && !f.yield(d):
		return errEnough
	}
	return nil
}

package monitor

import (
	"context"
	"iter"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/status"
)

// Follow yields each of this run's deliveries that matches a query, until ctx ends and all that is stored has been
// seen. A query about the app's answer waits for it, so such deliveries come in the order of their answers.
func (m *Monitor) Follow(ctx context.Context, q filter.Query) iter.Seq[*delivery.Delivery] {
	return func(yield func(*delivery.Delivery) bool) {
		cursor := m.History.NewCursor(m.StartSeq, history.PollRarely)
		follower := cursor.Follow(q)
		for stopping := false; ; {
			for d, err := range follower.Matches(context.WithoutCancel(ctx)) {
				if err != nil {
					m.config.Status.Notify(status.Failure, err.Error())
				} else if !yield(d) {
					return
				}
			}
			if stopping {
				return
			}
			if stopping = cursor.Wait(ctx) != nil; stopping {
				follower.StopAwaitingAnswers()
			}
		}
	}
}

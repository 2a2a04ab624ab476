package forward

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	firstRetry = 100 * time.Millisecond
	lastRetry  = time.Second
)

// lane sends one target's deliveries, one at a time and in order. Only a relay goes out of turn.
type lane struct {
	*Config
	relays  *relays
	target  Target
	name    string         // in history
	queries []filter.Query // none for a lane that only resumes

	wake     <-chan struct{}
	retryNow chan struct{}

	cursor         int64
	queue          []int64                      // the next deliveries after the cursor
	readAhead      map[int64]*delivery.Delivery // some of those in the queue
	secretsChanged <-chan struct{}

	// Relays share these with the lane's own goroutine.
	held      heldBack
	lastCause atomic.Value // a string, so that the same advice is not given for every delivery
}

func newLane(config *Config, r *relays, name string, target Target) *lane {
	return &lane{
		Config: config, relays: r, target: target, name: name,
		wake: config.History.Watch(), retryNow: make(chan struct{}, 1),
		cursor: config.firstCursor(), secretsChanged: config.Signer.Secrets.Changed(),
		held: heldBack{byReason: map[string]map[int64]bool{}},
	}
}

func (c *Config) firstCursor() int64 {
	if c.Resume {
		return 0
	}
	return c.After
}

var errGaveUp = errors.New("the app is still down and fizztap is stopping")

func (l *lane) run(ctx context.Context, stop <-chan struct{}) {
	for stopping := false; ; {
		var retry <-chan time.Time
		err := l.catchUp(ctx, stop)
		if errors.Is(err, errGaveUp) || ctx.Err() != nil {
			return
		}
		if err != nil {
			l.Status.Notify(status.Failure, fmt.Sprintf("Forwarding to %s is held up: %v.", l.target.Short(), err))
			retry = time.After(5 * lastRetry)
		}
		if stopping {
			return
		}
		select {
		case <-l.wake:
		case <-l.secretsChanged:
		case <-retry:
		case <-stop:
			stopping = true
		}
	}
}

// hurry ends the pause before the next try, once a relay has found that the app is back.
func (l *lane) hurry() {
	select {
	case l.retryNow <- struct{}{}:
	default:
	}
}

// catchUp sends all that waits. While the app takes no connection it tries again and again.
func (l *lane) catchUp(ctx context.Context, stop <-chan struct{}) error {
	topic, wasDown := "waiting for "+l.name, false
	defer l.Status.ClearAlert(topic)
	for pause := firstRetry; ; {
		seq, err := l.next(ctx)
		if err != nil || seq == 0 {
			return err
		}
		result, err := l.deliver(ctx, seq, l.readAhead[seq])
		delete(l.readAhead, seq)
		if err != nil {
			return err
		}
		if !result.Unsent {
			if wasDown && result.Status != 0 {
				l.Status.Notify(status.Info, l.target.Short()+" is back, and is getting what waited.")
			}
			l.Status.ClearAlert(topic)
			l.cursor, pause, wasDown = seq, firstRetry, false
			continue
		}
		wasDown = true
		if backlogs, err := l.History.Backlogs(ctx, seq-1); err == nil {
			waiting := english.Plural(backlogs[l.name].Waiting, "delivery is", "deliveries are")
			l.Status.SetAlert(topic, status.Warning, fmt.Sprintf("%s waiting for the app (%s).", waiting, result.Error))
		}
		select {
		case <-time.After(pause):
		case <-l.retryNow:
		case <-stop:
			return errGaveUp
		}
		pause = min(2*pause, lastRetry)
	}
}

// next returns the number of the delivery whose turn it is, or 0.
// After a change of secrets, those that were held back come first.
func (l *lane) next(ctx context.Context) (int64, error) {
	select {
	case <-l.secretsChanged:
		l.secretsChanged, l.cursor, l.queue = l.Signer.Secrets.Changed(), l.firstCursor(), nil
		l.forgetHeld()
	default:
	}
	l.queue = slices.DeleteFunc(l.queue, func(seq int64) bool { return seq <= l.cursor })
	if len(l.queue) > 0 {
		return l.queue[0], nil
	}
	const queueLength = 64
	state, err := l.History.State(ctx)
	if err == nil {
		l.queue, err = l.History.Waiting(ctx, l.name, l.cursor, queueLength)
	}
	switch {
	case err != nil:
		return 0, err
	case len(l.queue) > 0:
		l.readQueue(ctx)
		return l.queue[0], nil
	}
	l.cursor = max(l.cursor, state.LastSeq)
	return 0, nil
}

// readQueue reads the start of the queue in one query, which makes the drain in BenchmarkForward about 5% faster.
// It leaves out what a secret on the ring may give a new verdict while it waits. A new secret empties the queue.
func (l *lane) readQueue(ctx context.Context) {
	l.readAhead = map[int64]*delivery.Delivery{}
	room := 1 << 20
	for d, err := range l.History.GetEach(ctx, l.queue, delivery.WithRequest) {
		if err != nil || room < 0 { // deliver reads the rest, and reports any error
			return
		}
		if room -= len(d.Body); d.Verdict.Trusted() || len(l.Signer.Secrets.All()) == 0 {
			l.readAhead[d.Seq] = d
		}
	}
}

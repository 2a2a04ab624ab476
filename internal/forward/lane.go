package forward

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	firstRetry = 100 * time.Millisecond
	lastRetry  = time.Second
)

// lane sends one target's deliveries, one at a time and in order.
type lane struct {
	*Config
	relays  *relays
	target  Target
	name    string         // in history
	queries []filter.Query // none for a lane that only resumes

	wake     <-chan struct{}
	retryNow chan struct{}

	cursor         int64
	secretsChanged <-chan struct{}
	held           map[string]int // how many deliveries before the cursor are held back, for each reason
	unrecorded     map[int64]bool // sent, although history could not be told and has them as waiting
	lastCause      string         // so that the same advice is not given for every delivery
}

func newLane(config *Config, r *relays, name string, target Target) *lane {
	return &lane{
		Config: config, relays: r, target: target, name: name,
		wake: config.History.Watch(), retryNow: make(chan struct{}, 1),
		cursor: config.firstCursor(), secretsChanged: config.Signer.Secrets.Changed(),
		held: map[string]int{}, unrecorded: map[int64]bool{},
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

// hurry ends the pause before the next try, for a sender that is waiting.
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
		result, err := l.deliver(ctx, seq)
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
		l.relays.down(l)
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

// next returns the number of the delivery whose turn it is, or 0. After a change of secrets, those that were held come first.
func (l *lane) next(ctx context.Context) (int64, error) {
	select {
	case <-l.secretsChanged:
		l.secretsChanged = l.Signer.Secrets.Changed()
		l.cursor = l.firstCursor()
		for why := range l.held {
			l.Status.ClearAlert(l.heldTopic(why))
		}
		clear(l.held)
	default:
	}
	state, err := l.History.State(ctx)
	if err != nil {
		return 0, err
	}
	waiting, err := l.History.Waiting(ctx, l.name, l.cursor, 1)
	switch {
	case err != nil:
		return 0, err
	case len(waiting) > 0:
		return waiting[0], nil
	}
	l.cursor = max(l.cursor, state.LastSeq)
	return 0, nil
}

func (l *lane) heldTopic(why string) string { return "held for " + l.name + " " + why }

// deliver makes one attempt. Once the app has taken a connection the outcome is final, since the app may have acted on it.
func (l *lane) deliver(ctx context.Context, seq int64) (Result, error) {
	if l.unrecorded[seq] {
		return Result{}, nil
	}
	d, err := l.History.Get(ctx, seq)
	var result Result
	switch {
	case errors.Is(err, history.ErrNotFound): // cleared while it waited
	case errors.Is(err, history.ErrBodyDamaged):
		result = notSent(err.Error())
	case err != nil:
		return result, err
	default:
		result = l.attempt(ctx, d)
	}
	if result.Unsent {
		return result, nil
	}
	l.relays.finished(l, seq, result)
	if result.Result() != delivery.AppWaiting {
		l.record(seq, result)
	}
	return result, nil
}

func (l *lane) record(seq int64, result Result) {
	cause := appanswer.Cause(result.Outcome)
	switch {
	case result.Error != "":
		l.Status.Notify(status.Failure, fmt.Sprintf("Delivery %d: %s.", seq, result.Error))
	case cause != "" && cause != l.lastCause:
		l.Status.Notify(status.Warning, fmt.Sprintf("%s answered delivery %d with %d. Likely cause: %s.", l.target.Short(), seq, result.Status, cause))
	}
	l.lastCause = cause
	if err := l.History.Record(seq, delivery.Forward{Target: l.name, Kind: delivery.OnArrival, Outcome: result.Outcome}); err != nil {
		l.unrecorded[seq] = true
		l.Status.Notify(status.Failure, fmt.Sprintf("The app's answer to delivery %d was not stored: %v.", seq, err))
	}
}

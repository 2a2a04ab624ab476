package forward

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	firstRetry = 100 * time.Millisecond
	lastRetry  = time.Second
)

// lane sends one target's deliveries, one at a time and in order.
type lane struct {
	App
	target        Target
	name          string
	reporter      *status.Reporter
	start, cursor int64
	wake          <-chan struct{}
}

func (l *lane) run(ctx context.Context, stop <-chan struct{}) {
	for stopping := false; ctx.Err() == nil; {
		var retry <-chan time.Time
		if err := l.catchUp(ctx, stop); errors.Is(err, errGaveUp) || ctx.Err() != nil {
			break
		} else if err != nil {
			l.reporter.Notify(status.Failure, fmt.Sprintf("Forwarding to %s is held up: %v.", l.target.Short(), err))
			retry = time.After(5 * lastRetry)
		}
		if stopping {
			break
		}
		select {
		case <-l.wake:
		case <-retry:
		case <-stop:
			stopping = true
		}
	}
}

var errGaveUp = errors.New("the app is still down and fizztap is stopping")

func (l *lane) catchUp(ctx context.Context, stop <-chan struct{}) error {
	const batch = 64
	for {
		state, err := l.History.State(ctx)
		if err != nil {
			return err
		}
		waiting, err := l.History.Waiting(ctx, l.name, l.cursor, batch)
		if err != nil {
			return err
		}
		for _, seq := range waiting {
			if err := l.deliver(ctx, seq, stop); err != nil {
				return err
			}
			l.cursor = seq
		}
		if len(waiting) < batch {
			l.cursor = max(l.cursor, state.LastSeq)
			return nil
		}
	}
}

// deliver tries until the app takes a connection. What happens after that is final, since the app may have acted on it.
func (l *lane) deliver(ctx context.Context, seq int64, stop <-chan struct{}) error {
	topic := "waiting for " + l.name
	for pause := firstRetry; ; pause = min(2*pause, lastRetry) {
		d, err := l.History.Get(ctx, seq)
		switch {
		case errors.Is(err, history.ErrNotFound):
			l.reporter.ClearAlert(topic)
			return nil // cleared while it waited
		case errors.Is(err, history.ErrBodyDamaged):
			l.finish(seq, notSent(err.Error()))
			return nil
		case err != nil:
			return err
		}
		result := l.attempt(ctx, d)
		if !result.Unsent {
			if l.reporter.ClearAlert(topic) {
				l.reporter.Notify(status.Info, l.target.Short()+" is back, and is getting what waited.")
			}
			l.finish(seq, result)
			return nil
		}
		if count, err := l.History.CountUndelivered(ctx, l.name, seq-1); err == nil {
			l.reporter.SetAlert(topic, status.Warning, fmt.Sprintf("%s waiting for the app (%s).", english.Plural(count, "delivery is", "deliveries are"), result.Error))
		}
		select {
		case <-time.After(pause):
		case <-stop:
			return errGaveUp
		}
	}
}

func (l *lane) attempt(ctx context.Context, d *delivery.Delivery) (result Result) {
	defer func() {
		if fault := recover(); fault != nil {
			result = notSent(fmt.Sprintf("a fault in fizztap: %v", fault))
		}
	}()
	m := l.Signer.outgoing(d)
	verdict := d.Verdict
	if verdict == delivery.Unchecked {
		verdict, _ = m.Verify(l.Signer.Secrets.All(), d.ReceivedAt)
	}
	if !verdict.Accepted() {
		return notSent("a secret that was added while it waited does not match it")
	}
	if l.IsMonitor(l.target) { // a tunnel may have come up there since the start
		return notSent("the target is this monitor, so it would go round for ever")
	}
	request, resigned := m.Request, false
	if with, ok := l.Signer.automatic(d); ok {
		if signed, err := m.Sign(with.Trimmed(), time.Now()); err != nil {
			l.reporter.Notify(status.Warning, fmt.Sprintf("Forwarded with the sender's own signature, because %v.", err))
		} else {
			request, resigned = signed, true
		}
	}
	result = l.target.Send(ctx, request, l.Timeout)
	result.Resigned = resigned
	return result
}

func notSent(why string) Result {
	return Result{Outcome: delivery.Outcome{SentAt: time.Now(), Error: "not forwarded: " + why}}
}

func (l *lane) finish(seq int64, result Result) {
	if result.Error != "" {
		l.reporter.Notify(status.Failure, fmt.Sprintf("Delivery %d: %s.", seq, result.Error))
	}
	if err := l.record(seq, delivery.Forward{Target: l.name, Kind: delivery.OnArrival, Outcome: result.Outcome}); err != nil {
		l.reporter.Notify(status.Failure, fmt.Sprintf("The app's answer to delivery %d was not stored: %v.", seq, err))
	}
}

package forward

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
)

// deliver makes one attempt, if the delivery is still owed. d is nil unless it has been read already.
// Once the app has taken a connection the outcome is final, since the app may have acted on it.
func (l *lane) deliver(ctx context.Context, seq int64, d *delivery.Delivery) (result Result, err error) {
	if d == nil {
		d, err = l.History.GetTo(ctx, seq, delivery.WithRequest)
	}
	switch {
	case errors.Is(err, history.ErrNotFound): // cleared while it waited
		return result, nil
	case errors.Is(err, history.ErrBodyDamaged):
		result = notSent(err.Error())
		return result, l.record(ctx, &delivery.Delivery{Row: delivery.Row{Seq: seq}}, result)
	case err != nil:
		return result, err
	}
	release, err := l.History.Claim(ctx, d, l.name)
	if release == nil {
		return result, err
	}
	defer release()
	result = l.attempt(ctx, d)
	l.relays.finished(l, seq, result)
	if result.Unsent || result.Result() == delivery.AppWaiting {
		return result, nil
	}
	return result, l.record(ctx, d, result)
}

// record keeps trying until the outcome is stored, since history would otherwise have the delivery sent again.
func (l *lane) record(ctx context.Context, d *delivery.Delivery, result Result) error {
	f := delivery.Forward{Target: l.name, Kind: delivery.OnArrival, Outcome: result.Outcome}
	l.reportFailure(d, f)
	topic := fmt.Sprintf("recording %d for %s", d.Seq, l.name)
	defer l.Status.ClearAlert(topic)
	for pause := firstRetry; ; pause = min(2*pause, lastRetry) {
		err := l.History.Record(d, f)
		if err == nil {
			return nil
		} else if ctx.Err() != nil {
			l.Status.Notify(status.Failure, fmt.Sprintf("Delivery %d reached %s, but that could not be stored, "+
				"so --resume would send it again: %v.", d.Seq, l.target.Short(), err))
			return ctx.Err()
		}
		l.Status.SetAlert(topic, status.Failure, fmt.Sprintf(
			"Forwarding to %s waits until its answer to delivery %d can be stored: %v.", l.target.Short(), d.Seq, err))
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

func (l *lane) reportFailure(d *delivery.Delivery, f delivery.Forward) {
	cause := appanswer.CauseFor(d, f)
	answered := fmt.Sprintf("%s answered delivery %d with %d.", l.target.Short(), d.Seq, f.Status)
	switch isNew := l.lastCause.Swap(cause) != cause; {
	case f.Error != "":
		l.Status.Notify(status.Failure, fmt.Sprintf("Delivery %d: %s.", d.Seq, f.Error))
	case cause != "" && isNew:
		l.Status.Notify(status.Warning, answered+" Likely cause: "+cause+".")
	case l.ReportFailures && f.Result().Failed():
		l.Status.Notify(status.Warning, answered)
	}
}

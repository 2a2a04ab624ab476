package cli

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/status"
)

// At exit, fizztap stops waiting for an output stream that has been blocked for this long. History has every delivery.
const outputPatience = time.Second

// showLines runs the monitor without the UI. It writes from its own goroutines, so a blocked stream holds up no sender.
func (a *app) showLines(
	m *monitor.Monitor, config monitor.Config, f *monitorFlags, write func(*delivery.Delivery) error,
) error {
	var written atomic.Int64
	var expired <-chan time.Time
	if f.timeout > 0 {
		expired = time.After(f.timeout)
	}
	counted := make(chan struct{})
	stopNotices := m.Go(func(ctx context.Context) {
		a.introduce(m, config)
		a.followNotices(ctx, config.Status)
	})
	stopLines := m.Go(func(ctx context.Context) {
		closed := false
		for d := range m.Follow(ctx, f.query) {
			if !closed {
				closed = reportClosed(write(d), config.Status)
			}
			if written.Add(1) == int64(f.count) {
				close(counted)
				return
			}
		}
	})
	var outcome error
	select {
	case <-m.Context().Done():
	case <-counted:
	case <-expired:
		outcome = errReported
		matched := delivery.Count(int(written.Load()))
		config.Status.Notify(status.Failure, fmt.Sprintf("timed out after %v, with %s matching", f.timeout, matched))
	}
	m.Stop()
	awaitUnlessStuck(stopLines, &written)
	awaitUnlessStuck(stopNotices, &written)
	return outcome
}

// reportClosed says so if a write found stdout closed. Receiving goes on without it, as Fizzy never retries.
func reportClosed(err error, reporter *status.Reporter) (closed bool) {
	if err != nil {
		reporter.Notify(status.Warning,
			fmt.Sprintf("stdout was closed (%v); deliveries are still stored", errors.Unwrap(err)))
	}
	return err != nil
}

// awaitUnlessStuck calls stop and waits for it to return, but gives up once progress stops rising.
func awaitUnlessStuck(stop func(), progress *atomic.Int64) {
	stopped := make(chan struct{})
	go func() { stop(); close(stopped) }()
	for last := int64(-1); last != progress.Load(); {
		last = progress.Load()
		select {
		case <-stopped:
			return
		case <-time.After(outputPatience):
		}
	}
}

func (a *app) introduce(m *monitor.Monitor, config monitor.Config) {
	a.Notice("listening on " + m.Address.String())
	if a.project != nil {
		a.Notice("settings from " + a.project.Path)
	}
	for _, q := range config.Allow {
		a.Notice("allowing " + q.String() + " unchecked")
	}
	if summary, _ := config.Secrets.Summary(); summary != "" {
		a.Notice(summary)
	} else if len(config.Fizzy.Register)+len(config.Fizzy.Watch) == 0 {
		a.Notice("no secret is set, so signatures are not checked: pass --secret, or set FIZZY_WEBHOOK_SECRET")
	}
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// At exit, a stream that takes nothing for this long is given up on. History has it all.
const outputPatience = time.Second

// showLines is the monitor without a terminal. Only its own goroutines wait for a stream that is blocked.
func (m *monitor) showLines(ctx context.Context) error {
	var written atomic.Int64
	var expired <-chan time.Time
	if m.timeout > 0 {
		expired = time.After(m.timeout)
	}
	counted := make(chan struct{})
	stopNotices := m.start(func(ctx context.Context) { m.introduce(); m.relayNotices(ctx) })
	stopLines := m.start(func(ctx context.Context) { m.writeLines(ctx.Done(), &written, counted) })
	var outcome error
	select {
	case <-ctx.Done():
	case <-counted:
	case <-expired:
		outcome = errReported
		m.reporter.Notify(status.Failure, fmt.Sprintf("timed out after %v, with %s matching", m.timeout, deliveries(int(written.Load()))))
	}
	unwind(&m.stops)
	whileMoving(stopLines, &written)
	whileMoving(stopNotices, &written)
	return outcome
}

// whileMoving waits for stop for as long as progress is being made.
func whileMoving(stop func(), progress *atomic.Int64) {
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

func (m *monitor) introduce() {
	m.Notice("listening on " + m.address.String())
	if sources := secret.Sources(m.secrets.All()); len(sources) > 0 {
		m.Notice("secrets from " + strings.Join(sources, ", "))
	} else if len(m.register) == 0 {
		m.Notice("no secret is set, so signatures are not checked: pass --secret, or set FIZZY_WEBHOOK_SECRET")
	}
}

// relayNotices writes notices to stderr until ctx ends, and then the last of them.
func (m *monitor) relayNotices(ctx context.Context) {
	for stopping := false; !stopping; {
		select {
		case <-m.reporter.Changed():
		case <-ctx.Done():
			stopping = true
		}
		_, notices := m.reporter.Read()
		for _, n := range notices {
			m.Notice(n.Text)
		}
	}
}

// writeLines writes each matching delivery of this run, and closes counted at --count.
func (m *monitor) writeLines(stop <-chan struct{}, written *atomic.Int64, counted chan<- struct{}) {
	wake, cursor, write := m.store.Watch(), m.firstSeq, m.printRecord
	for stopping := false; ; {
		for d, err := range m.store.Scan(context.Background(), history.Span{After: cursor}, delivery.Whole) {
			if err != nil {
				m.reporter.Notify(status.Failure, err.Error())
				break
			}
			if cursor = d.Seq; !m.query.Match(d) {
				continue
			}
			if err := write(d); err != nil {
				// Fizzy never retries, so receiving goes on.
				m.reporter.Notify(status.Warning, fmt.Sprintf("stdout takes no more (%v); deliveries are still stored", errors.Unwrap(err)))
				write = func(*delivery.Delivery) error { return nil }
			}
			if written.Add(1) == int64(m.count) {
				close(counted)
				return
			}
		}
		if stopping {
			return
		}
		select {
		case <-wake:
		case <-stop:
			stopping = true
		}
	}
}

// Package monitor is the running application. It starts and stops the receiver,
// forwarding, the tunnel, registration and the feed, and knows nothing of flags or the screen.
package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/fizztap/fizztap/internal/fizzy"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/monitor/demo"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/receiver"
)

// Monitor is a running receiver and everything around it.
type Monitor struct {
	History   *history.Store
	StartSeq  int64          // this run's deliveries come after it
	Address   forward.Target // the receiver's
	App       forward.App
	Forwarder *forward.Forwarder
	Fizzy     *fizzy.Connection

	config    Config
	ctx       context.Context
	parts     parts
	listeners []net.Listener
	receiver  *receiver.Receiver
	public    *publicAddress
	allowed   allowList

	// The parts stop before history is read for the last time and closed.
	stops, closes cleanups
}

// Start returns once the monitor is answering. After a failure nothing is left
// running, and Config.Status holds only notices about what could not be undone.
func Start(ctx context.Context, config Config) (*Monitor, error) {
	m := &Monitor{config: config}
	m.addAllowed(config.Allow...)
	m.ctx, m.parts.fail = context.WithCancelCause(ctx)
	steps := []func(context.Context) error{
		m.openHistory, m.listen, m.startForwarding, m.connectFizzy, m.serve,
		m.concealEarlier, m.watchRefusal, m.watchOffers, m.watchFiles, m.startFizzy, m.goPublic, m.startDemo,
	}
	for _, step := range steps {
		if err := step(m.ctx); err != nil {
			config.Status.Read() // what was said about starting no longer holds
			m.Close()
			return nil, err
		}
	}
	return m, nil
}

// Context ends with the one given to Start, or when a part fails.
func (m *Monitor) Context() context.Context { return m.ctx }

// Err returns the failure of a part, if that is what ended Context.
func (m *Monitor) Err() error {
	if err := context.Cause(m.ctx); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// Go runs a reader of the monitor, such as its output, until the returned function is called.
func (m *Monitor) Go(reader func(context.Context)) (stop func()) { return m.parts.start(reader) }

// Stop finishes what is in flight and stops every part. History can still be read.
func (m *Monitor) Stop() { m.stops.run() }

// Close stops the monitor and releases its history.
func (m *Monitor) Close() {
	m.Stop()
	m.closes.run()
	m.parts.fail(nil)
}

func (m *Monitor) openHistory(ctx context.Context) error {
	path := m.config.History
	if m.config.Demo {
		dir, err := os.MkdirTemp("", "fizztap-demo-")
		if err != nil {
			return fmt.Errorf("cannot make the demo's history: %w", err)
		}
		m.closes.add(func() { os.RemoveAll(dir) })
		path = filepath.Join(dir, "history.db")
	}
	limits := history.DefaultLimits()
	limits.Size = cmp.Or(m.config.MaxHistory, limits.Size)
	store, err := history.Open(path, history.Monitor, limits)
	if err != nil {
		return err
	}
	m.History = store
	m.closes.add(func() { store.Close() }) // all is in the log already, so a failure to tidy it away loses nothing
	state, err := store.State(ctx)
	m.StartSeq = state.LastSeq
	return err
}

// At exit, how long requests in flight may take.
const receiverGrace = 7 * time.Second

func (m *Monitor) serve(context.Context) (err error) {
	c := m.config
	config := receiver.Config{
		History: m.History, Secrets: c.Secrets, Senders: c.Senders, Status: c.Status,
		MaxBody:   cmp.Or(c.MaxBody, DefaultMaxBody),
		AcceptAll: c.AcceptAll || c.Forward.All, ForwardAll: c.Forward.All,
		AllowedBy: m.allowedBy, Answer: c.Answer, AnswerAfter: c.AnswerAfter, Route: m.routes(),
	}
	if c.Forward.Relay {
		config.Relay = m.Forwarder.Relay
	}
	if config.Pass, err = m.openPasses(); err != nil {
		return err
	}
	m.receiver = receiver.New(config)
	// The tunnel stays up until the requests that came through it have their answers.
	m.stops.add(m.public.close)
	for _, l := range m.listeners {
		m.stops.add(m.parts.start(func(context.Context) {
			if err := m.receiver.Serve(l); err != nil {
				m.parts.fail(fmt.Errorf("the receiver stopped: %w", err))
			}
		}))
	}
	m.stops.add(func() {
		ctx, cancel := context.WithTimeout(context.Background(), receiverGrace)
		defer cancel()
		m.receiver.Shutdown(ctx)
	})
	return nil
}

func (m *Monitor) goPublic(context.Context) error { return m.SetTunnel(m.config.Tunnel) }

func (m *Monitor) startDemo(ctx context.Context) error {
	if !m.config.Demo {
		return nil
	}
	player, err := demo.Open(ctx, m.Address)
	if err != nil {
		return err
	}
	m.stops.add(m.parts.start(func(ctx context.Context) {
		if err := player.Play(ctx); err == nil {
			m.config.Status.SetAlert("demo", status.Info,
				"The demo has ended. For more: fizztap send card_closed --to "+m.Address.String())
		} else if ctx.Err() == nil {
			m.config.Status.Notify(status.Failure, err.Error())
		}
	}))
	return nil
}

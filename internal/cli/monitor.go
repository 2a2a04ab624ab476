package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/demo"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/receiver"
)

// At exit, how long requests in flight, and then the app, may take.
const (
	receiverGrace = 7 * time.Second
	forwardGrace  = 2 * time.Second
)

// monitor is the receiver and everything around it.
type monitor struct {
	*app
	*monitorFlags
	reporter  *status.Reporter
	secrets   *secret.Keyring
	store     *history.Store
	firstSeq  int64 // this run's deliveries come after it
	listening netip.AddrPort
	address   forward.Target
	receiver  *receiver.Receiver
	toApp     forward.App
	forwarder *forward.Forwarder
	exposure  *exposure

	fail context.CancelCauseFunc
	// What is undone at exit, last first. The parts stop before history is read for the last time and closed.
	stops, closes []func()
}

func (a *app) monitor(ctx context.Context, f *monitorFlags) error {
	// History's writer spends its time in system calls, and on a small machine would keep requests from a core.
	if n := runtime.GOMAXPROCS(0); n <= 2 {
		runtime.GOMAXPROCS(n + 1)
	}
	m := &monitor{app: a, monitorFlags: f, reporter: status.NewReporter()}
	ctx, m.fail = context.WithCancelCause(ctx)
	defer m.fail(nil)
	defer unwind(&m.closes)
	defer unwind(&m.stops)
	for _, step := range []func(context.Context) error{m.loadSecrets, m.openStore, m.serve, m.expose, m.startDemo} {
		if err := step(ctx); err != nil {
			m.abandon()
			return err
		}
	}
	show := m.showScreen
	if f.json || f.count > 0 || f.timeout > 0 || !a.IsTerminal() {
		show = m.showLines
	}
	return errors.Join(show(ctx), withoutCancel(context.Cause(ctx)))
}

// abandon stops what a failed start had begun, and reports only what could not be undone.
func (m *monitor) abandon() {
	m.reporter.Read()
	unwind(&m.stops)
	_, notices := m.reporter.Read()
	for _, n := range notices {
		m.Notice(n.Text)
	}
}

func withoutCancel(err error) error {
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func unwind(steps *[]func()) {
	for _, step := range slices.Backward(*steps) {
		step()
	}
	*steps = nil
}

// start runs a part until the returned function is called. A fault in it ends
// the monitor in good order, where a crash would leave the terminal raw.
func (m *monitor) start(part func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if fault := recover(); fault != nil {
				m.fail(fmt.Errorf("a fault in fizztap: %v", fault))
			}
		}()
		part(ctx)
	}()
	return func() { cancel(); <-done }
}

func (m *monitor) loadSecrets(context.Context) (err error) {
	if !m.demo {
		m.secrets, _, err = m.load(func(notice string) { m.reporter.Notify(status.Warning, notice) })
		return err
	}
	m.secrets = &secret.Keyring{}
	m.secrets.Add(secret.Secret{Value: provider.TestSecret, Source: "the demo"})
	return nil
}

func (m *monitor) openStore(ctx context.Context) error {
	path := m.historyFile()
	if m.demo {
		dir, err := os.MkdirTemp("", "fizztap-demo-")
		if err != nil {
			return fmt.Errorf("cannot make the demo's history: %w", err)
		}
		m.closes = append(m.closes, func() { os.RemoveAll(dir) })
		path = filepath.Join(dir, "history.db")
	}
	limits := history.DefaultLimits()
	limits.Size = int64(m.maxHistory)
	store, err := history.Open(path, history.Monitor, limits)
	if err != nil {
		return err
	}
	// Everything is in the log already, so a failure to tidy it away loses nothing.
	m.store, m.closes = store, append(m.closes, func() { store.Close() })
	state, err := store.State(ctx)
	m.firstSeq = state.LastSeq
	return err
}

func (m *monitor) serve(context.Context) error {
	l, err := listen(m.listen, m.demo)
	if err != nil {
		return err
	}
	m.closes = append(m.closes, func() { l.Close() })
	m.listening = l.Addr().(*net.TCPAddr).AddrPort()
	if m.address, err = forward.ParseTarget(reachable(m.listening)); err != nil {
		return err
	}
	if err := m.store.SetAddress(reachable(m.listening)); err != nil {
		return err
	}
	if err := m.startForwarding(); err != nil {
		return err
	}
	config := receiver.Config{History: m.store, Secrets: m.secrets, Status: m.reporter, MaxBody: int64(m.maxBody), AcceptAll: m.acceptAll}
	if len(m.routes) > 0 {
		config.Route = m.forwarder.Route
	}
	m.receiver = receiver.New(config)
	m.exposure = newExposure(m)
	served := m.start(func(context.Context) {
		if err := m.receiver.Serve(l); err != nil {
			m.fail(fmt.Errorf("the receiver stopped: %w", err))
		}
	})
	// The tunnel stays up until the requests that came through it have their answers.
	m.stops = append(m.stops, m.exposure.closeTunnel, func() {
		ctx, cancel := context.WithTimeout(context.Background(), receiverGrace)
		defer cancel()
		m.receiver.Shutdown(ctx)
		served()
	})
	return nil
}

func (m *monitor) startForwarding() error {
	m.toApp = forward.App{
		History: m.store, Timeout: m.forwardTimeout,
		Signer: forward.Signer{With: secret.Secret{Value: m.signWith, Source: "--sign-with"}, Secrets: m.secrets},
		IsMonitor: func(t forward.Target) bool {
			return t.Reaches(m.listening, cmp.Or(m.reporter.Tunnel().URL, m.publicURL))
		},
	}
	for _, route := range m.routes {
		if m.toApp.IsMonitor(route.Target) {
			return usagef("--forward %s is this monitor itself, so deliveries would go round for ever: give your app's address", route.Target)
		}
	}
	m.forwarder = forward.NewForwarder(m.routes, m.toApp, m.reporter, m.firstSeq)
	m.stops = append(m.stops, m.reportUndelivered, m.start(func(ctx context.Context) { m.forwarder.Run(ctx, forwardGrace) }))
	return nil
}

func (m *monitor) reportUndelivered() {
	counts, err := m.forwarder.Undelivered(context.Background())
	if err != nil {
		m.reporter.Notify(status.Failure, err.Error())
	}
	for target, n := range counts {
		text := fmt.Sprintf("%s did not reach %s and %s still undelivered", deliveries(n), target, english.PluralWord(n, "is", "are"))
		if !m.demo {
			text += ": fizztap list is:undelivered finds them, and fizztap send --filter is:undelivered --to " + target + " sends them"
		}
		m.reporter.Notify(status.Warning, text+".")
	}
}

func (m *monitor) startDemo(ctx context.Context) error {
	if !m.demo {
		return nil
	}
	player, err := demo.Open(ctx, m.address)
	if err != nil {
		return err
	}
	m.stops = append(m.stops, m.start(func(ctx context.Context) {
		if err := player.Play(ctx); err == nil {
			m.reporter.SetAlert("demo", status.Info, "The demo has ended. For more: fizztap send card_closed --to "+m.address.String())
		} else if ctx.Err() == nil {
			m.reporter.Notify(status.Failure, err.Error())
		}
	}))
	return nil
}

package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// At exit, how long the app may take over what is left.
const forwardGrace = 2 * time.Second

// ErrForwardsToItself is a mistake in the Config that shows only once the port is open.
var ErrForwardsToItself = errors.New("is this monitor itself, so requests would go round for ever: " +
	"give your app's address")

func (m *Monitor) startForwarding(ctx context.Context) (err error) {
	c := m.config.Forward
	m.App = forward.App{
		History: m.History, Timeout: cmp.Or(c.Timeout, forward.DefaultTimeout), IsMonitor: m.isSelf,
		Signer: forward.Signer{
			With:    secret.Secret{Value: c.SignWith, Source: "--sign-with"},
			Secrets: m.config.Secrets, Senders: m.config.Senders,
			Notify: m.config.Status.Once(status.Warning),
		},
	}
	c.Options.Secrets, c.Options.Senders = m.App.Signer.All, m.config.Senders
	m.Forwarder, err = forward.NewForwarder(ctx, forward.Config{
		App: m.App, Routes: c.Routes, Options: c.Options, Status: m.config.Status, After: m.StartSeq,
		Resume: c.Resume, ForwardAll: c.All, AllowedBy: m.allowedBy, ReportFailures: c.ReportFailures,
		HistoryArgs: m.config.HistoryArgs,
	})
	if err != nil {
		return err
	}
	if targets := m.Forwarder.Targets(nil); slices.ContainsFunc(targets, m.isSelf) {
		return fmt.Errorf("--forward %s %w", targets[slices.IndexFunc(targets, m.isSelf)], ErrForwardsToItself)
	}
	m.Forwarder.ReportAtStart(ctx)
	m.stops.add(
		func() { m.Forwarder.ReportAtExit(context.Background(), !m.config.Demo) },
		m.parts.start(func(ctx context.Context) { m.Forwarder.Run(ctx, forwardGrace) }),
	)
	return nil
}

func (m *Monitor) isSelf(t forward.Target) bool {
	publicURL := cmp.Or(m.config.Status.Tunnel().URL, m.config.PublicURL)
	return slices.ContainsFunc(m.listeners, func(l net.Listener) bool { return t.Reaches(addressOf(l), publicURL) })
}

// routes returns what picks a delivery's targets, or nil if there are none.
func (m *Monitor) routes() func(*delivery.Delivery) history.Routes {
	if len(m.config.Forward.Routes) == 0 {
		return nil
	}
	return m.Forwarder.Route
}

// openPasses tells the user what is open to the internet. It returns the receiver's Pass, which is nil if nothing is.
func (m *Monitor) openPasses() (func(target string) http.Handler, error) {
	c := m.config
	if len(c.Passes) == 0 {
		return nil, nil
	}
	for _, pass := range c.Passes {
		if m.isSelf(pass.Target()) {
			return nil, fmt.Errorf("--pass %s %w", pass.Target(), ErrForwardsToItself)
		}
		c.Status.Update(func(s *status.Snapshot) { s.Open = append(s.Open, pass.Path()) })
		c.Status.Notify(status.Warning, fmt.Sprintf("%s and all under it is open to the internet through any tunnel: "+
			"requests go to %s unverified, and are not stored.", pass.Path(), pass.Target()))
	}
	proxy := forward.Proxy{Passes: c.Passes, Options: c.Forward.Options, Timeout: m.App.Timeout, Status: c.Status}
	return proxy.Handler, nil
}

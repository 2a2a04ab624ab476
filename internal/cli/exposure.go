package cli

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tunnel"
)

// The topics of standing notices.
const (
	tunnelTopic  = "tunnel"
	movedTopic   = "moved"
	unsafeTopic  = "no secret"
	webhookTopic = "webhook"
)

// exposure is how the internet reaches the monitor: its tunnel, and the URL that results.
type exposure struct {
	*monitor
	urls        chan string // the latest, for registration
	registering atomic.Bool // a secret is on its way

	mu         sync.Mutex
	stopTunnel func()
	closed     bool
	lastURL    string // only the running tunnel's reports use it
}

func newExposure(m *monitor) *exposure { return &exposure{monitor: m, urls: make(chan string, 1)} }

func (f *monitorFlags) checkExposure() error {
	if f.publicURL != "" {
		if u, err := url.Parse(f.publicURL); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			return errors.New("--public-url needs a whole http or https URL, as in https://hooks.example.com")
		}
	}
	if len(f.register) > 0 && f.tunnel == "" && f.publicURL == "" {
		f.tunnel = "auto"
	}
	if f.tunnel == "" {
		return nil
	}
	_, err := newTunnel(f.tunnel, defaultAddress, f.publicURL)
	return err
}

func newTunnel(kind, local, publicURL string) (*tunnel.Tunnel, error) {
	return tunnel.New(tunnel.Config{Kind: kind, Local: local, PublicURL: publicURL, KnownHosts: dataFile("known_hosts")})
}

// expose registers first, so that a wrong token or board is reported before anything is opened to the internet.
func (m *monitor) expose(ctx context.Context) error {
	e := m.exposure
	if len(m.register) > 0 {
		if err := e.startRegistration(ctx); err != nil {
			return err
		}
	}
	if m.tunnel != "" {
		return e.setTunnel(m.tunnel)
	}
	e.fallBack()
	return nil
}

// fallBack is the state with no tunnel of our own.
func (e *exposure) fallBack() {
	if e.publicURL != "" && e.tunnel == "" {
		e.take(tunnel.Status{State: tunnel.Up, URL: e.publicURL})
		return
	}
	e.reporter.Update(func(s *status.Snapshot) { s.Tunnel = status.Tunnel{} })
	e.warnIfOpen()
}

func (e *exposure) setTunnel(kind string) (err error) {
	var next *tunnel.Tunnel
	if kind != "" {
		publicURL := ""
		if kind == e.tunnel || e.tunnel == "" && strings.HasPrefix(kind, "ssh://") {
			publicURL = e.publicURL
		}
		if next, err = newTunnel(kind, reachable(e.listening), publicURL); err != nil {
			return err
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.stopTunnel != nil {
		e.stopTunnel()
		e.stopTunnel = nil
	}
	e.reporter.ClearAlert(tunnelTopic)
	switch {
	case e.closed:
	case next == nil:
		e.reporter.ClearAlert(movedTopic)
		e.fallBack()
	default:
		e.stopTunnel = e.start(func(ctx context.Context) { next.Run(ctx, e.take) })
	}
	return nil
}

func (e *exposure) closeTunnel() {
	e.mu.Lock()
	e.closed = true
	e.mu.Unlock()
	_ = e.setTunnel("") // closing cannot fail
}

// take turns a tunnel's report into the header's state and the user's notices.
func (e *exposure) take(s tunnel.Status) {
	before := e.reporter.Tunnel()
	now := status.Tunnel{Kind: s.Kind, State: status.TunnelState(s.State), URL: s.URL}
	e.reporter.Update(func(state *status.Snapshot) { state.Tunnel = now })
	if s.Note != "" {
		e.reporter.Notify(status.Info, s.Note)
	}
	switch {
	case s.State == tunnel.Connecting && before.State != status.Down && before != now:
		e.reporter.Notify(status.Info, "tunnel connecting through "+s.Kind)
	case s.State == tunnel.Down && s.Final:
		e.reporter.SetAlert(tunnelTopic, status.Failure, "tunnel down: "+s.Reason)
	case s.State == tunnel.Down:
		e.reporter.SetAlert(tunnelTopic, status.Failure, "tunnel down, and trying again: "+s.Reason)
	case s.State == tunnel.Up && before != now:
		e.reporter.ClearAlert(tunnelTopic)
		e.announce(s)
	}
	e.warnIfOpen()
}

func (e *exposure) announce(s tunnel.Status) {
	if s.Kind == "" {
		e.reporter.Notify(status.Info, "public URL: "+s.URL)
	} else {
		e.reporter.Notify(status.Info, "tunnel up through "+s.Kind+": "+s.URL)
	}
	if e.lastURL != "" && e.lastURL != s.URL {
		advice := "Senders that have the old one no longer reach you: give them the new one."
		if len(e.register) > 0 {
			advice = "The registered webhooks follow it; any other sender needs the new one."
		}
		e.reporter.SetAlert(movedTopic, status.Warning, fmt.Sprintf("The public URL changed from %s to %s at %s. %s", e.lastURL, s.URL, time.Now().Format("15:04"), advice))
	}
	e.lastURL = s.URL
	select {
	case <-e.urls: // out of date
	default:
	}
	e.urls <- s.URL
}

// warnIfOpen keeps a warning up for as long as anyone on the internet can have a delivery accepted.
func (e *exposure) warnIfOpen() {
	if e.reporter.Tunnel().URL == "" || len(e.secrets.All()) > 0 || e.registering.Load() {
		e.reporter.ClearAlert(unsafeTopic)
		return
	}
	e.reporter.SetAlert(unsafeTopic, status.Warning, "The URL is public and no secret is set, so anyone can have a delivery accepted and forwarded.")
}

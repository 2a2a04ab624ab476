package monitor

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tunnel"
)

// The topics of alerts.
const (
	tunnelTopic = "tunnel"
	movedTopic  = "moved"
	unsafeTopic = "no secret"
)

// publicAddress is how the internet reaches the monitor: its tunnel, and the URL that results.
type publicAddress struct {
	config Config
	local  string // what a tunnel connects to
	parts  parts

	onNewURL       atomic.Pointer[func()] // set once webhooks follow the URL
	awaitingSecret atomic.Bool            // registration is about to bring one

	mu         sync.Mutex
	stopTunnel func()
	closed     bool
	lastURL    string // only the running tunnel's reports use it
}

// CheckTunnel finds a mistake in a tunnel's kind without opening it.
func CheckTunnel(kind, publicURL string) error {
	config := tunnel.Config{Kind: kind, Local: DefaultAddress, PublicURL: publicURL, KnownHosts: "known_hosts"}
	_, err := tunnel.New(config)
	return err
}

// SetTunnel opens a tunnel in place of the present one. An empty kind only closes.
func (m *Monitor) SetTunnel(kind string) error { return m.public.setTunnel(kind) }

func (p *publicAddress) setTunnel(kind string) error {
	next, err := p.newTunnel(kind)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopTunnel != nil {
		p.stopTunnel()
		p.stopTunnel = nil
	}
	p.config.Status.ClearAlert(tunnelTopic)
	switch {
	case p.closed:
	case next == nil:
		p.config.Status.ClearAlert(movedTopic)
		p.reportNoTunnel()
	default:
		p.stopTunnel = p.parts.start(func(ctx context.Context) { next.Run(ctx, p.report) })
	}
	return nil
}

// newTunnel returns nil for an empty kind.
func (p *publicAddress) newTunnel(kind string) (*tunnel.Tunnel, error) {
	if kind == "" {
		return nil, nil
	}
	config := tunnel.Config{Kind: kind, Local: p.local, KnownHosts: filepath.Join(p.config.DataDir, "known_hosts")}
	// --public-url describes the tunnel that was asked for at the start, or the user's own server.
	if kind == p.config.Tunnel || p.config.Tunnel == "" && strings.HasPrefix(kind, "ssh://") {
		config.PublicURL = p.config.PublicURL
	}
	return tunnel.New(config)
}

func (p *publicAddress) close() {
	p.mu.Lock()
	p.closed = true
	p.mu.Unlock()
	_ = p.setTunnel("") // closing cannot fail
}

// reportNoTunnel falls back on the URL of a tunnel that the user runs, if there is one.
func (p *publicAddress) reportNoTunnel() {
	if p.config.PublicURL != "" && p.config.Tunnel == "" {
		p.report(tunnel.Status{State: tunnel.Up, URL: p.config.PublicURL})
		return
	}
	p.config.Status.Update(func(s *status.Snapshot) { s.Tunnel = status.Tunnel{} })
	p.warnIfOpen()
}

// report turns a tunnel's status into the header's state and the user's notices.
func (p *publicAddress) report(s tunnel.Status) {
	reporter := p.config.Status
	before, now := reporter.Tunnel(), status.Tunnel{Kind: s.Kind, State: status.TunnelState(s.State), URL: s.URL}
	reporter.Update(func(state *status.Snapshot) { state.Tunnel = now })
	if s.Note != "" {
		reporter.Notify(status.Info, s.Note)
	}
	switch {
	case s.State == tunnel.Connecting && before.State != status.Down && before != now:
		reporter.Notify(status.Info, "tunnel connecting through "+s.Kind)
	case s.State == tunnel.Down && s.Final:
		reporter.SetAlert(tunnelTopic, status.Failure, "tunnel down: "+s.Reason)
	case s.State == tunnel.Down:
		reporter.SetAlert(tunnelTopic, status.Failure, "tunnel down, and trying again: "+s.Reason)
	case s.State == tunnel.Up && before != now:
		reporter.ClearAlert(tunnelTopic)
		p.announce(s)
	}
	p.warnIfOpen()
}

func (p *publicAddress) announce(s tunnel.Status) {
	reporter := p.config.Status
	if s.Kind == "" {
		reporter.Notify(status.Info, "public URL: "+s.URL)
	} else {
		reporter.Notify(status.Info, "tunnel up through "+s.Kind+": "+s.URL)
	}
	moveWebhooks := p.onNewURL.Load()
	if p.lastURL != "" && p.lastURL != s.URL {
		advice := "Senders that have the old one no longer reach you: give them the new one."
		if moveWebhooks != nil {
			advice = "The registered webhooks follow it; any other sender needs the new one."
		}
		reporter.SetAlert(movedTopic, status.Warning, fmt.Sprintf("The public URL changed from %s to %s at %s. %s",
			p.lastURL, s.URL, time.Now().Format("15:04"), advice))
	}
	p.lastURL = s.URL
	if moveWebhooks != nil {
		(*moveWebhooks)()
	}
}

// warnIfOpen keeps a warning up for as long as anyone on the internet can have a delivery accepted.
func (p *publicAddress) warnIfOpen() {
	reporter := p.config.Status
	if reporter.Tunnel().URL == "" || p.config.Secrets.Refuses() || p.awaitingSecret.Load() {
		reporter.ClearAlert(unsafeTopic)
		return
	}
	reporter.SetAlert(unsafeTopic, status.Warning,
		"The URL is public and no secret is set, so anyone can have a delivery accepted and forwarded.")
}

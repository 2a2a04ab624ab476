package monitor

import (
	"context"
	"slices"

	"github.com/fizztap/fizztap/internal/fizzy"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// connectFizzy comes before the receiver and the tunnel, so that a wrong token or board is reported before anything
// is opened to the internet.
func (m *Monitor) connectFizzy(ctx context.Context) (err error) {
	c := m.config
	m.Fizzy, err = fizzy.Connect(ctx, fizzy.Config{
		Options: c.Fizzy, History: m.History, Secrets: c.Secrets, Status: c.Status, DataDir: c.DataDir,
		Address: m.public, Routes: m.routes(), Go: m.Go, WarnIfUnsigned: m.warnIfUnsigned,
	})
	return err
}

func (m *Monitor) startFizzy(ctx context.Context) error {
	m.stops.add(m.Fizzy.Close)
	return m.Fizzy.Start(ctx)
}

// warnIfUnsigned warns if there is an app, and no secret to sign Fizzy's events with for it.
func (m *Monitor) warnIfUnsigned(cause string) {
	c := m.config
	hasOwn := slices.ContainsFunc(secret.For(sender.Fizzy, c.Secrets.All()).ToVerify(), func(s secret.Secret) bool {
		return s.Origin != secret.Issued && (s.Owner == "" || s.Owner == sender.Fizzy)
	})
	if len(c.Forward.Routes) > 0 && c.Forward.SignWith == "" && !hasOwn {
		c.Status.Notify(status.Warning,
			cause+", so your app cannot verify what is forwarded: pass --sign-with and the app's secret.")
	}
}

// FixedURL implements fizzy.PublicAddress, as do the methods after it.
func (p *publicAddress) FixedURL() string {
	if p.config.Tunnel != "" {
		return ""
	}
	return p.config.PublicURL
}

func (p *publicAddress) OpenTunnel() error { return p.setTunnel("auto") }

func (p *publicAddress) ExpectWebhooks(onNewURL func()) {
	p.onNewURL.Store(&onNewURL)
	p.awaitingSecret.Store(true)
}

func (p *publicAddress) WebhooksTried() {
	p.awaitingSecret.Store(false)
	p.warnIfOpen()
}

package monitor

import (
	"context"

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
	canSign := c.Forward.SignWith != "" || secret.For(sender.Fizzy, c.Secrets.All()).AppMayHaveOne()
	if len(c.Forward.Routes) > 0 && !canSign {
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

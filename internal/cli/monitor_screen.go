package cli

import (
	"context"
	"fmt"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/tui"
	"github.com/fizztap/fizztap/tunnel"
)

func (m *monitor) showScreen(ctx context.Context) error {
	in, out, theme := m.Screen()
	err := tui.Run(ctx, tui.Config{
		In: in, Out: out, Theme: theme,
		History: m.store, Status: m.reporter, Secrets: m.secrets, Filter: m.query, Address: m.address, Demo: m.demo,
		App: m.toApp, Forwarder: m.forwarder,
		AddSecret: m.addSecret, Save: m.saveFixture,
		TunnelKinds: tunnel.Kinds(), SetTunnel: m.exposure.setTunnel,
	})
	// The screen has gone, so what the parts say as they stop goes to stderr.
	m.reporter.Read()
	relayed := m.start(m.relayNotices)
	unwind(&m.stops)
	relayed()
	if err != nil {
		return fmt.Errorf("the UI stopped: %w; --json works without a terminal", err)
	}
	return nil
}

func (m *monitor) addSecret(ctx context.Context, value string) (string, error) {
	m.secrets.Add(secret.Secret{Value: value, Source: "the prompt"})
	m.exposure.warnIfOpen()
	verified, failed, err := m.receiver.Recheck(ctx)
	switch {
	case verified+failed == 0:
		return "Secret added. It is kept until you quit.", err
	case verified == 0:
		return fmt.Sprintf("Secret added, but it verifies none of the %s that came unverified.", deliveries(failed)), err
	case failed == 0:
		return fmt.Sprintf("Secret added: %s now verified.", deliveries(verified)), err
	}
	return fmt.Sprintf("Secret added: %s now verified, %d not.", deliveries(verified), failed), err
}

func (m *monitor) saveFixture(d *delivery.Delivery, redact bool) (string, error) {
	saved, err := saveFixture(d, m.dir, redact)
	text := "Saved " + saved.path + "."
	switch {
	case redact:
		text = "Saved " + saved.path + ", redacted. Read it before you commit it."
	case saved.hasAddresses:
		text += " It holds email addresses: W saves it redacted."
	}
	if d.Failed() {
		text += " It failed verification, so anyone may have written it."
	}
	return text, err
}

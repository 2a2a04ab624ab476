package tui

import (
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
)

func (m *model) askSecret() tea.Cmd {
	p := newTextPrompt("Secret:", "kept in memory only; earlier deliveries are checked again", "")
	p.masked = true
	p.submit = func(m *model, value string) (tea.Cmd, error) {
		if (secret.Secret{Value: value}).Trimmed() == "" {
			return nil, errors.New("paste the secret, or press esc")
		}
		return tea.Batch(
			say(status.Info, "Checking earlier deliveries…")(m),
			background(func() followUp { return report(m.AddSecret(m.ctx, value)) }),
		), nil
	}
	m.prompt = p
	return nil
}

const ownServer = "ssh://"

var tunnelNotes = map[string]string{
	"auto": "the first that works without an account", "localhost.run": "no account, nothing to install",
	"pinggy": "no account, nothing to install; lasts an hour", "cloudflared": "needs cloudflared",
	"ngrok": "needs ngrok and an account", "tailscale": "needs tailscale with Funnel",
}

func (m *model) pickTunnel() tea.Cmd {
	if m.Demo {
		return say(status.Info, "The demo opens no tunnel, as its secret is public. Start fizztap without --demo.")(m)
	}
	var choices []choice
	for _, kind := range m.TunnelKinds {
		choices = append(choices, choice{value: kind, label: kind, note: tunnelNotes[kind]})
	}
	choices = append(choices, choice{value: ownServer, label: ownServer + "…", note: "your own sish or OpenSSH server"})
	if m.state.Tunnel.State != "" {
		choices = append(choices, choice{label: "none", note: "close the tunnel"})
	}
	m.prompt = &picker{title: "Open this monitor to the internet through", choices: choices, pick: func(m *model, kinds []string) tea.Cmd {
		if kinds[0] != ownServer {
			return m.setTunnel(kinds[0])
		}
		p := newTextPrompt("Server:", "ssh://[user@]host[:port][/subdomain or remote port]", ownServer)
		p.submit = func(m *model, kind string) (tea.Cmd, error) { return m.setTunnel(kind), nil }
		m.prompt = p
		return nil
	}}
	return nil
}

func (m *model) setTunnel(kind string) tea.Cmd {
	return background(func() followUp {
		if err := m.SetTunnel(kind); err != nil {
			return report("", err)
		}
		return func(*model) tea.Cmd { return nil } // the header tells the rest
	})
}

package connect

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

var tunnelNotes = map[string]string{
	"auto": "the first that works without an account", "localhost.run": "no account, nothing to install",
	"pinggy": "no account, nothing to install; lasts an hour", "cloudflared": "needs cloudflared",
	"ngrok": "needs ngrok and an account", "tailscale": "needs tailscale with Funnel",
}

func (m *Model) pickTunnel() tea.Msg {
	if m.Demo {
		return message.Info("The demo opens no tunnel, as its secret is public. Start fizztap without --demo.")
	}
	var choices []prompt.Choice
	for _, kind := range m.TunnelKinds {
		choices = append(choices, prompt.Choice{Label: kind, Note: tunnelNotes[kind], Msg: m.setTunnel(kind)})
	}
	askServer := &prompt.Text{
		Label: "Server:", Hint: "ssh://[user@]host[:port][/subdomain or remote port]", Value: "ssh://",
		Submit: func(server string) (tea.Msg, error) { return m.setTunnel(server), nil },
	}
	choices = append(choices, prompt.Choice{Label: "ssh://…", Note: "your own sish or OpenSSH server", Msg: askServer})
	if m.status.Tunnel.State != "" {
		choices = append(choices, prompt.Choice{Label: "none", Note: "close the tunnel", Msg: m.setTunnel("")})
	}
	return &prompt.Picker{Title: "Open this monitor to the internet through", Choices: choices}
}

func (m *Model) setTunnel(kind string) message.Task {
	return message.Task{Run: func() tea.Msg {
		if err := m.SetTunnel(kind); err != nil {
			return message.Error(err)
		}
		return nil // the header tells the rest
	}}
}

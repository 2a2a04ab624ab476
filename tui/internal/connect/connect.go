// Package connect is the keys that set the monitor up while it runs: its boards, secrets and tunnel.
package connect

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// Config is what the keys act on; tui.Config describes each field. A nil function hides its key.
type Config struct {
	Demo         bool
	Fizzy        Fizzy
	Secrets      *secret.Keyring
	AddSecret    func(ctx context.Context, value string) (string, error)
	RemoveSecret func(ctx context.Context, source string) (string, error)
	AcceptKey    func(ctx context.Context, seq int64) (string, error)
	History      *history.Store
	AllowQuery   func(*delivery.Delivery) (filter.Query, error)
	Allow        func(filter.Query) string
	TunnelKinds  []string
	SetTunnel    func(kind string) error
}

// Model is the keys that connect.
type Model struct {
	Config
	ctx      context.Context
	status   message.Status
	selected message.Selected
}

// New returns the component.
func New(ctx context.Context, config Config) *Model { return &Model{Config: config, ctx: ctx} }

// Keys are the component's keys.
func (m *Model) Keys() keymap.Map {
	return keymap.Map{
		keymap.Bind("B", "connect a Fizzy board", m.connectBoard).Hint(60, "board").If(m.Fizzy != nil),
		keymap.Bind("p", "pull missed events from Fizzy", m.pullMissed).If(m.Fizzy != nil),
		keymap.Bind("s", "add a secret", m.askSecret).Hint(63, "secret").If(m.AddSecret != nil),
		keymap.Bind("S", "remove a secret", m.pickSecret).If(m.AddSecret != nil && m.RemoveSecret != nil),
		keymap.Bind("A", "accept a refused sender unchecked", m.askToAllow).If(m.Allow != nil && m.AllowQuery != nil),
		keymap.Bind("t", "open or close a tunnel", m.pickTunnel).Hint(61, "tunnel").If(m.SetTunnel != nil),
		keymap.Bind("u", "copy this monitor's URL", m.copyURL).Hint(62, "copy URL"),
	}
}

// Update handles a message.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case message.Status:
		m.status = msg
	case message.Selected:
		m.selected = msg
	}
	return nil
}

func (m *Model) copyURL() tea.Msg {
	return message.Copy{What: m.status.URL, Data: []byte(m.status.URL), Instead: "Select it in the header instead."}
}

// Package share takes a delivery out of the UI: to the clipboard, a fixture or the browser.
package share

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/tui/internal/desktop"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// Config is what the keys act on; tui.Config describes its fields. A nil function hides its key.
type Config struct {
	History   *history.Store
	Forwarder *forward.Forwarder
	Address   forward.Target // the receiver's
	Clipboard func(data []byte) desktop.Copied
	Save      func(d *delivery.Delivery, redact bool) (string, error)
	SaveAll   func(ctx context.Context, seqs []int64, redact bool) (string, error)
	CopyAs    func(ctx context.Context, d *delivery.Delivery, format string, redact bool) ([]byte, string, error)
}

// Model is the keys that use a delivery.
type Model struct {
	Config
	ctx          context.Context
	keys         keymap.Map
	selected     message.Selected
	replayTarget *forward.Target
}

// New returns the component.
func New(ctx context.Context, config Config) *Model {
	m := &Model{Config: config, ctx: ctx}
	canSave := m.Save != nil || m.SaveAll != nil
	copyHelp := "copy the payload"
	if m.CopyAs != nil {
		copyHelp += "; as code"
	}
	m.keys = keymap.Map{
		keymap.Bind("y", copyHelp, m.copyPayload).Hint(20, "copy"),
		keymap.Bind("Y", "", m.pickFormat).Hint(33, "copy as").If(m.CopyAs != nil),
		keymap.Bind("c", "copy as a curl command", m.copyCurl).Hint(42, "curl"),
		keymap.Bind("w", "save a fixture; W redacts", func() tea.Msg { return m.save(false) }).Hint(21, "save").If(canSave),
		keymap.Bind("W", "", func() tea.Msg { return m.save(true) }).If(canSave),
		keymap.Bind("o", "open the card", m.openLink).Hint(51, "open"),
	}
	return m
}

// Keys are the component's keys.
func (m *Model) Keys() keymap.Map { return m.keys }

// Update handles a message.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case tea.KeyMsg:
		return m.keys.Press(msg)
	case message.Selected:
		m.selected = msg
	case message.ReplayTarget:
		m.replayTarget = msg.Target
	case message.Copy:
		return message.Task{Run: func() tea.Msg { return describeCopy(msg, m.Clipboard(msg.Data)) }}
	}
	return nil
}

func (m *Model) withSelected(act func(*delivery.Delivery) tea.Msg) message.Task {
	return m.selected.Read(m.ctx, m.History, act)
}

func (m *Model) openLink() tea.Msg {
	return m.withSelected(func(d *delivery.Delivery) tea.Msg {
		if d.URL == "" {
			return message.Failure("This delivery has no link.")
		}
		link := sender.Link(d)
		return message.Result("Asked the browser to open "+link, desktop.Open(link))
	})
}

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
	selected     message.Selected
	replayTarget *forward.Target
}

// New returns the component.
func New(ctx context.Context, config Config) *Model { return &Model{Config: config, ctx: ctx} }

// Keys are the component's keys.
func (m *Model) Keys() keymap.Map {
	canSave := m.Save != nil || m.SaveAll != nil
	noMarks := func() bool { return len(m.selected.Marked) == 0 }
	return keymap.Map{
		keymap.Bind("y", "copy the payload", m.copyPayload).Hint(23, "copy").HintWhen(noMarks),
		keymap.Bind("Y", "copy as JSON or test code", m.pickFormat).If(m.CopyAs != nil),
		keymap.Bind("c", "copy as a curl command", m.copyCurl),
		keymap.Bind("w", "save as a fixture", func() tea.Msg { return m.save(false) }).Hint(21, "save").If(canSave),
		keymap.Bind("W", "save as a redacted fixture", func() tea.Msg { return m.save(true) }).If(canSave),
		keymap.Bind("o", "open its link in the browser", m.openLink),
	}
}

// Update handles a message.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case message.Selected:
		m.selected = msg
	case message.ReplayTarget:
		m.replayTarget = msg.Target
	case message.Copy:
		return message.Task{Run: func() tea.Msg { return describeCopy(msg, m.Clipboard(msg.Data)) }}
	}
	return nil
}

func (m *Model) openLink() tea.Msg {
	return m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg {
		if d.URL == "" {
			return message.Failure("This delivery has no link.")
		}
		link := sender.Link(d)
		return message.Result("Asked the browser to open "+link, desktop.Open(link))
	})
}

// Package use takes a delivery out of the UI: to the clipboard, a fixture or the browser.
package use

import (
	"context"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/desktop"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// Config is what the keys act on. A nil function hides its key.
type Config struct {
	History   *history.Store
	Forwarder *forward.Forwarder
	Address   forward.Target // the receiver's
	Clipboard func(data []byte) desktop.Copied
	Save      func(d *delivery.Delivery, redact bool) (string, error)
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
	m.keys = keymap.Map{
		keymap.Bind("y", "copy the payload", m.copyPayload).Hint(20, "copy"),
		keymap.Bind("c", "copy as a curl command", m.copyCurl).Hint(42, "curl"),
		keymap.Bind("w", "save a fixture; W redacts", func() tea.Msg { return m.save(false) }).Hint(21, "save").If(m.Save != nil),
		keymap.Bind("W", "", func() tea.Msg { return m.save(true) }).If(m.Save != nil),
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

func (m *Model) copyPayload() tea.Msg {
	return m.withSelected(func(d *delivery.Delivery) tea.Msg {
		if len(d.Body) == 0 {
			return message.Info(fmt.Sprintf("Delivery %d has an empty body, so nothing was copied.", d.Seq))
		}
		what := fmt.Sprintf("the payload of delivery %d (%s)", d.Seq, humanize.IBytes(uint64(len(d.Body))))
		return message.Copy{What: what, Data: d.Body, Instead: "Press w to save it as a file."}
	})
}

// copyCurl aims the command at the app if one is known, and else at the monitor.
func (m *Model) copyCurl() tea.Msg {
	var chosen []forward.Target
	if m.replayTarget != nil {
		chosen = append(chosen, *m.replayTarget)
	}
	return m.withSelected(func(d *delivery.Delivery) tea.Msg {
		to := slices.Concat(chosen, m.Forwarder.Targets(d), m.Forwarder.Targets(nil), []forward.Target{m.Address})[0]
		return message.Copy{
			What:    fmt.Sprintf("a curl command (delivery %d, for %s)", d.Seq, to.Short()),
			Data:    []byte(to.Curl(d.Request)),
			Instead: fmt.Sprintf("Run fizztap show %d --curl instead.", d.Seq),
		}
	})
}

func (m *Model) save(redact bool) tea.Msg {
	return m.withSelected(func(d *delivery.Delivery) tea.Msg { return message.Result(m.Save(d, redact)) })
}

func (m *Model) openLink() tea.Msg {
	return m.withSelected(func(d *delivery.Delivery) tea.Msg {
		if d.URL == "" {
			return message.Failure("This delivery has no link.")
		}
		return message.Result("Asked the browser to open "+d.URL, desktop.Open(d.URL))
	})
}

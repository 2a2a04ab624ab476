package tui

import (
	"cmp"
	"context"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/tui/internal/connect"
	"github.com/fizztap/fizztap/tui/internal/desktop"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/list"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/pane"
	"github.com/fizztap/fizztap/tui/internal/prompt"
	"github.com/fizztap/fizztap/tui/internal/replay"
	"github.com/fizztap/fizztap/tui/internal/share"
)

// component is a part of the UI that owns its state. It answers a message with a message, or nil.
type component interface {
	Update(tea.Msg) tea.Msg
}

// model is the root. It routes messages and keys, and lays the components out.
type model struct {
	config Config
	ctx    context.Context

	header     *header
	list       *list.Model
	pane       *pane.Model
	share      *share.Model
	replay     *replay.Model
	connect    *connect.Model
	prompt     prompt.Model
	notices    notices
	tasks      tasks
	components []component // each gets every message but keys and the mouse

	keys, componentKeys keymap.Map

	typed  []tea.KeyMsg // keys not handled yet
	cmds   []tea.Cmd    // for Bubble Tea, when this update ends
	screen draw.Size
	layout layout
}

func newModel(ctx context.Context, c Config) (*model, error) {
	rows, err := list.New(ctx, c.History, c.Filter, c.Forwarder.Targets(nil))
	if err != nil {
		return nil, err
	}
	m := &model{
		config: c, ctx: ctx, list: rows,
		header: &header{Secrets: c.Secrets, Apps: c.Forwarder.Targets(nil), Demo: c.Demo, ProjectFile: c.ProjectFile},
		pane:   pane.New(ctx, detail.View{History: c.History, Senders: c.Senders, Secrets: c.Secrets}),
		share: share.New(ctx, share.Config{
			History: c.History, Forwarder: c.Forwarder, Address: c.Address,
			Save: c.Save, SaveAll: c.SaveAll, CopyAs: c.CopyAs,
			Clipboard: func(data []byte) desktop.Copied { return desktop.Copy(c.Out, data) },
		}),
		replay: replay.New(ctx, replay.Config{History: c.History, App: c.App, Forwarder: c.Forwarder}),
		connect: connect.New(ctx, connect.Config{
			Demo: c.Demo, Fizzy: c.Fizzy, Secrets: c.Secrets,
			AddSecret: c.AddSecret, RemoveSecret: c.RemoveSecret, AcceptKey: c.AcceptKey,
			History: c.History, AllowQuery: c.AllowQuery, Allow: c.Allow,
			TunnelKinds: c.TunnelKinds, SetTunnel: c.SetTunnel,
		}),
	}
	m.components = []component{m.header, m.list, m.pane, m.share, m.replay, m.connect, &m.prompt, &m.notices, &m.tasks}
	m.keys = m.rootKeys()
	// Of two bindings the earlier wins, so the focused pane takes the keys that move before the list can.
	m.componentKeys = slices.Concat(
		m.tasks.Keys(), m.pane.Keys(), m.list.Keys(), m.share.Keys(), m.replay.Keys(), m.connect.Keys(),
	)
	return m, nil
}

func (m *model) Init() tea.Cmd {
	_, cmd := m.Update(message.Batch{m.list.Init(), m.readStatus()})
	return cmd
}

func (m *model) Update(msg tea.Msg) (next tea.Model, cmd tea.Cmd) {
	defer func() {
		// Ending the UI would end the receiver, and Fizzy never retries.
		if fault := recover(); fault != nil {
			m.notices.Update(message.Fault(fault))
			m.layout.footer = m.notices.View(m.screen.Width)
		}
		next, cmd, m.cmds = m, tea.Batch(m.cmds...), nil
	}()
	switch msg := msg.(type) {
	case tea.KeyMsg:
		m.queueKeys(msg)
	case tea.MouseMsg:
		m.route(m.point(msg))
		m.arrange()
	default:
		m.route(msg)
		m.arrange()
	}
	m.pressTyped()
	return
}

// route hands a message to every component, then their replies in order, until there are no more.
func (m *model) route(msg tea.Msg) {
	for queue := []tea.Msg{msg}; len(queue) > 0; queue = queue[1:] {
		switch msg := queue[0].(type) {
		case nil:
			continue
		case message.Batch:
			queue = append(queue, msg...)
			continue
		case tea.Cmd:
			m.cmds = append(m.cmds, msg)
			continue
		case action:
			queue = append(queue, m.runAction(msg))
		case tea.WindowSizeMsg:
			m.screen = draw.Size{Width: msg.Width, Height: msg.Height}
			if m.config.Mouse { // this message follows an editor too, after which Bubble Tea leaves the mouse off
				m.cmds = append(m.cmds, tea.EnableMouseCellMotion)
			}
		case message.Status:
			m.cmds = append(m.cmds, m.awaitStatus)
		}
		for _, c := range m.components {
			queue = append(queue, c.Update(queue[0]))
		}
	}
}

// awaitStatus runs off the update loop.
func (m *model) awaitStatus() tea.Msg {
	// Under a flood the counts change all the time, and each message costs a frame.
	time.Sleep(50 * time.Millisecond)
	select {
	case <-m.config.Status.Changed():
		return m.readStatus()
	case <-m.ctx.Done():
		return nil
	}
}

func (m *model) readStatus() message.Status {
	snapshot, unread := m.config.Status.Read()
	url := cmp.Or(snapshot.Tunnel.URL, m.config.Address.String())
	return message.Status{Snapshot: snapshot, Unread: unread, URL: url}
}

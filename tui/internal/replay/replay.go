// Package replay sends a stored delivery to the user's app again, as it is or edited.
package replay

import (
	"context"
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// Config is where replays come from and go to.
type Config struct {
	History   *history.Store
	App       forward.App
	Forwarder *forward.Forwarder
}

// Model is the keys that replay.
type Model struct {
	Config
	ctx      context.Context
	keys     keymap.Map
	selected message.Selected
	target   *forward.Target // the user's last answer to "Send to"
}

// plan is a replay on its way. It comes back as a message after each question, until none is left.
type plan struct {
	replay    forward.Replay
	to        []forward.Target
	askWhere  bool
	askToSign bool
}

// New returns the component.
func New(ctx context.Context, config Config) *Model {
	m := &Model{Config: config, ctx: ctx}
	m.keys = keymap.Map{
		keymap.Bind("r", "replay; R asks where to", func() tea.Msg { return m.replay(false) }).Hint(22, "replay"),
		keymap.Bind("R", "", func() tea.Msg { return m.replay(true) }),
		keymap.Bind("e", "edit, then replay", m.edit),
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
		m.target = msg.Target
	case plan:
		return m.advance(msg)
	case draft:
		return message.Task{Run: func() tea.Msg { return m.openEditor(msg) }}
	case edited:
		return message.Task{Run: func() tea.Msg { return m.finishEdit(msg) }}
	}
	return nil
}

func (m *Model) replay(askWhere bool) tea.Msg {
	task := m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg { return m.newPlan(forward.Replay{Delivery: d}, askWhere) })
	task.HoldsKeys = true
	return task
}

// newPlan reads the body, so it belongs off the update loop.
func (m *Model) newPlan(r forward.Replay, askWhere bool) plan {
	return plan{replay: r, to: m.Forwarder.Targets(r.Delivery), askWhere: askWhere, askToSign: m.App.NeedsConfirmation(r)}
}

// advance asks the next question, or sends. The user's last answer to "Send to" wins over the routes.
func (m *Model) advance(p plan) tea.Msg {
	if m.target != nil {
		p.to = []forward.Target{*m.target}
	}
	switch {
	case p.askWhere || len(p.to) == 0:
		return m.askTarget(p)
	case p.askToSign:
		return askToSign(p)
	}
	return message.Task{Label: fmt.Sprintf("Sending delivery %d", p.replay.Delivery.Seq), Run: func() tea.Msg { return m.send(p) }}
}

func (m *Model) askTarget(p plan) tea.Msg {
	p.askWhere = false
	return &prompt.Text{
		Label: "Send to:", Hint: "your app's URL, such as localhost:3000/webhooks; r remembers it, and R asks again",
		Submit: func(text string) (tea.Msg, error) {
			to, err := forward.ParseTarget(text)
			if err == nil && m.App.IsMonitor(to) {
				err = errors.New("that is this monitor: give your app's address")
			}
			return message.Batch{message.ReplayTarget{Target: &to}, p}, err
		},
	}
}

func askToSign(p plan) tea.Msg {
	p.askToSign = false
	signed, d := p, p.replay.Delivery
	signed.replay.Confirmed = true
	return &prompt.Question{
		Text:    fmt.Sprintf("Delivery %d is %s, so anyone may have sent it. Your app will trust it if it is signed.", d.Seq, d.Verdict),
		Answers: []prompt.Answer{{Key: "y", Meaning: "sign and send", Msg: signed}, {Key: "a", Meaning: "send with its own signature", Msg: p}},
	}
}

func (m *Model) send(p plan) tea.Msg {
	notice := message.Info
	var forget tea.Msg
	var results []string
	for _, target := range p.to {
		result, err := m.App.Replay(m.ctx, p.replay, target)
		if err != nil {
			return message.Error(err)
		}
		if !result.Result().OK() {
			notice = message.Failure
		}
		if result.Unsent {
			forget = message.ReplayTarget{} // it may have been mistyped, so ask again
		}
		results = append(results, fmt.Sprintf("%s: %s", target.Short(), result))
	}
	return message.Batch{forget, notice(fmt.Sprintf("Delivery %d to %s.", p.replay.Delivery.Seq, strings.Join(results, "; to ")))}
}

package tui

import (
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/status"
)

// replayTargets lists where a replay goes: where the user last said, or else where the delivery would be forwarded.
func (m *model) replayTargets(routed []forward.Target) []forward.Target {
	if m.replayTarget != nil {
		return []forward.Target{*m.replayTarget}
	}
	return routed
}

func (m *model) replay(pressed string) tea.Cmd {
	return m.holdingKeys(m.withSelected(func(d *delivery.Delivery) followUp {
		return m.prepare(forward.Replay{Delivery: d}, pressed == "R")
	}))
}

// prepare works out, off the update loop, what must be asked before a replay goes.
func (m *model) prepare(r forward.Replay, askWhere bool) followUp {
	routed, unconfirmed := m.Forwarder.Targets(r.Delivery), m.App.NeedsConfirmation(r)
	return func(m *model) tea.Cmd {
		proceed := func(m *model, to []forward.Target) tea.Cmd {
			if !unconfirmed {
				return send(r, to)(m)
			}
			m.prompt = confirmSigning(r, to)
			return nil
		}
		if to := m.replayTargets(routed); len(to) > 0 && !askWhere {
			return proceed(m, to)
		}
		m.prompt = askTarget(proceed)
		return nil
	}
}

func askTarget(proceed func(*model, []forward.Target) tea.Cmd) prompt {
	p := newTextPrompt("Send to:", "your app's URL, such as localhost:3000/webhooks; r remembers it, and R asks again", "")
	p.submit = func(m *model, text string) (tea.Cmd, error) {
		to, err := forward.ParseTarget(text)
		if err != nil {
			return nil, err
		}
		if m.App.IsMonitor(to) {
			return nil, errors.New("that is this monitor: give your app's address")
		}
		m.replayTarget = &to
		return proceed(m, []forward.Target{to}), nil
	}
	return p
}

func confirmSigning(r forward.Replay, to []forward.Target) prompt {
	signed := r
	signed.Confirmed = true
	return &question{
		text:    fmt.Sprintf("Delivery %d is %s, so anyone may have sent it. Your app will trust it if it is signed.", r.Delivery.Seq, r.Delivery.Verdict),
		hints:   []string{"y", "sign and send", "a", "send with its own signature"},
		answers: map[string]followUp{"y": send(signed, to), "a": send(r, to)},
	}
}

func send(r forward.Replay, to []forward.Target) followUp {
	return func(m *model) tea.Cmd {
		sending := say(status.Info, fmt.Sprintf("Sending delivery %d…", r.Delivery.Seq))(m)
		return tea.Batch(sending, background(func() followUp { return m.sendNow(r, to) }))
	}
}

func (m *model) sendNow(r forward.Replay, to []forward.Target) followUp {
	level, unsent := status.Info, false
	var results []string
	for _, target := range to {
		result, err := m.App.Replay(m.ctx, r, target)
		if err != nil {
			return report("", err)
		}
		if !result.Result().OK() {
			level = status.Failure
		}
		unsent = unsent || result.Unsent
		results = append(results, fmt.Sprintf("%s: %s", target.Short(), result))
	}
	return func(m *model) tea.Cmd {
		if unsent {
			m.replayTarget = nil // it may have been mistyped, so ask again
		}
		return say(level, fmt.Sprintf("Delivery %d to %s.", r.Delivery.Seq, strings.Join(results, "; to ")))(m)
	}
}

package replay

import (
	"errors"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// plan is a replay that has not been sent yet. It comes back as a message after each question, until none is left.
// It holds no bodies, so that any number of rows can be replayed.
type plan struct {
	seqs []int64
	edit func(*sender.Message) (*sender.Message, error)
	// chosen is each delivery's results when the key was pressed. The forwarder may send one before its turn here.
	chosen map[int64]delivery.TargetResults

	askWhere bool
	unrouted []int64         // no --forward takes these
	target   *forward.Target // takes all of them, in place of their routes
	fallback *forward.Target // takes the unrouted ones

	unverified []int64 // these are signed only if the user agrees
	confirmed  bool
}

// prepare finds out what must be asked. It reads each body, so it belongs off the update loop.
func (m *Model) prepare(p plan) tea.Msg {
	p.chosen = map[int64]delivery.TargetResults{}
	for _, seq := range p.seqs {
		d, err := message.ReadWhole(m.ctx, m.History, seq)
		if err != nil {
			return message.Error(err)
		}
		p.chosen[seq] = d.Targets
		if len(m.Forwarder.Targets(d)) == 0 {
			p.unrouted = append(p.unrouted, seq)
		}
		if m.App.NeedsConfirmation(forward.Replay{Delivery: d, Edit: p.edit}) {
			p.unverified = append(p.unverified, seq)
		}
	}
	return p
}

// advance asks the next question, or sends.
func (m *Model) advance(p plan) tea.Msg {
	p.target = m.target
	hasRoutes := len(m.Forwarder.Targets(nil)) > 0
	switch {
	case p.askWhere || p.target == nil && !hasRoutes:
		return m.askForAll(p)
	case p.target == nil && p.fallback == nil && len(p.unrouted) > 0:
		return m.askForUnrouted(p)
	case len(p.unverified) > 0:
		return askToSign(p)
	}
	progress := &message.Progress{Total: len(p.seqs)}
	task := message.Task{Label: "Sending " + message.Name(p.seqs), Run: func() tea.Msg { return m.send(p, progress) }}
	if len(p.seqs) > 1 {
		task.Progress = progress
	}
	return task
}

// askForAll asks for an address that later replays use too.
func (m *Model) askForAll(p plan) tea.Msg {
	p.askWhere = false
	remember := func(to *forward.Target) tea.Msg { return message.Batch{message.ReplayTarget{Target: to}, p} }
	const hint = "your app's URL, such as localhost:3000/webhooks; r remembers it, and R asks again"
	if len(m.Forwarder.Targets(nil)) == 0 {
		return m.askAddress(hint, remember)
	}
	picker := m.pickTarget("Send to: (r remembers it, and R asks again)", hint, remember)
	if m.target != nil {
		picker.Choices = append(picker.Choices, prompt.Choice{
			Label: "as forwarded", Note: "forget " + m.target.Short(), Msg: remember(nil), Resets: true,
		})
	}
	return picker
}

// askForUnrouted asks each time, since the next delivery without a route may be for another app.
func (m *Model) askForUnrouted(p plan) tea.Msg {
	title := fmt.Sprintf("No --forward takes %s. Send to:", message.Name(p.unrouted))
	return m.pickTarget(title, "your app's URL, such as localhost:3000/webhooks", func(to *forward.Target) tea.Msg {
		answered := p
		answered.fallback = to
		return answered
	})
}

func (m *Model) pickTarget(title, hint string, chosen func(*forward.Target) tea.Msg) *prompt.Picker {
	var choices []prompt.Choice
	for _, target := range m.Forwarder.Targets(nil) {
		choices = append(choices, prompt.Choice{Label: target.String(), Msg: chosen(&target)})
	}
	other := m.askAddress(hint, chosen)
	choices = append(choices, prompt.Choice{Label: "another address…", Msg: other, Resets: true})
	return &prompt.Picker{Title: title, Choices: choices, Other: other}
}

func (m *Model) askAddress(hint string, chosen func(*forward.Target) tea.Msg) *prompt.Text {
	return &prompt.Text{Label: "Send to:", Hint: hint, Submit: func(text string) (tea.Msg, error) {
		to, err := m.Forwarder.Parse(text)
		if err != nil {
			return nil, err
		}
		if m.App.IsMonitor != nil && m.App.IsMonitor(to) {
			return nil, errors.New("that is this monitor: give your app's address")
		}
		return chosen(&to), nil
	}}
}

func askToSign(p plan) tea.Msg {
	text := "No signature verifies %s, so anyone may have sent it. Your app will trust it if it is signed."
	if len(p.unverified) > 1 {
		text = "No signature verifies %s, so anyone may have sent them. Your app will trust them if they are signed."
	}
	text = fmt.Sprintf(text, message.Name(p.unverified))
	p.unverified = nil
	signed := p
	signed.confirmed = true
	return &prompt.Question{Text: text, Answers: []prompt.Answer{
		{Key: "y", Meaning: "sign and send", Msg: signed},
		{Key: "a", Meaning: "send with its own signature", Msg: p},
	}}
}

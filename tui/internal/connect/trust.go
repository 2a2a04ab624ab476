package connect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

func (m *Model) askSecret() tea.Msg {
	hint := "kept in memory only; earlier deliveries are checked again"
	if m.hasOffers() {
		hint = "or press enter alone, to accept a key that a handshake offered"
	}
	return &prompt.Text{
		Label: "Secret:", Hint: hint, Masked: true,
		Submit: func(value string) (tea.Msg, error) {
			if value == "" && m.hasOffers() {
				return m.pickOffer(), nil
			}
			if (secret.Secret{Value: value}).Trimmed() == "" {
				return nil, errors.New("paste the secret, or press esc")
			}
			return m.addSecret(value), nil
		},
	}
}

func (m *Model) addSecret(value string) message.Task {
	return message.Task{Label: "Checking earlier deliveries", Run: func() tea.Msg {
		return message.Result(m.AddSecret(m.ctx, value))
	}}
}

// pickSecret offers only what was typed at the prompt, as the others would be back at the next start.
func (m *Model) pickSecret() tea.Msg {
	var choices []prompt.Choice
	for _, s := range m.Secrets.All() {
		if s.Removable() {
			remove := message.Task{Label: "Removing the secret", Run: func() tea.Msg {
				return message.Result(m.RemoveSecret(m.ctx, s.Source))
			}}
			choices = append(choices, prompt.Choice{Label: s.Source, Note: cmp.Or(s.Owner, s.Verified), Msg: remove})
		}
	}
	if len(choices) == 0 {
		return message.Info("No secret was added with s. To drop any other, start fizztap without it.")
	}
	return &prompt.Picker{Title: "Remove the secret from", Choices: choices}
}

func (m *Model) hasOffers() bool { return m.AcceptKey != nil && len(m.Secrets.Offers()) > 0 }

// pickOffer names each key by its delivery, so that one which arrives while the user decides is not accepted instead.
func (m *Model) pickOffer() tea.Msg {
	var choices []prompt.Choice
	for _, offer := range slices.Backward(m.Secrets.Offers()) {
		accept := message.Task{Label: "Checking earlier deliveries", Run: func() tea.Msg {
			return message.Result(m.AcceptKey(m.ctx, offer.Seq))
		}}
		choices = append(choices, prompt.Choice{
			Label: fmt.Sprintf("delivery %d", offer.Seq),
			Note:  "for " + offer.Title + "; only if you made that webhook",
			Msg:   accept,
		})
	}
	return &prompt.Picker{Title: "Accept the key offered by", Choices: choices}
}

// askToAllow shows the query first, since the refused request has chosen what it matches.
func (m *Model) askToAllow() tea.Msg {
	ask := m.selected.Read(m.ctx, m.History, func(d *delivery.Delivery) tea.Msg {
		q, err := m.AllowQuery(d)
		if err != nil {
			return message.Error(err)
		}
		allow := message.Task{Run: func() tea.Msg { return message.Info(m.Allow(q)) }}
		return &prompt.Question{
			Text:    "Accept and forward " + q.String() + " unchecked? Anyone who has the URL can send such a request.",
			Answers: []prompt.Answer{{Key: "y", Meaning: "allow it until you quit", Msg: allow}},
		}
	})
	ask.HoldsKeys = true // or a quick y would copy the payload instead of answering
	return ask
}

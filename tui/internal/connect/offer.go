package connect

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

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

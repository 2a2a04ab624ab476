package message

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
)

// NoSelection answers a key that needs a delivery.
var NoSelection = Info("No delivery is selected.")

// Read returns a task that reads the selected delivery whole, and acts on it.
func (s Selected) Read(ctx context.Context, store *history.Store, act func(*delivery.Delivery) tea.Msg) Task {
	if s.Row == nil {
		return Task{Run: func() tea.Msg { return NoSelection }}
	}
	seq := s.Row.Seq
	return Task{Run: func() tea.Msg {
		d, err := store.Get(ctx, seq)
		if err == nil {
			err = d.CheckBodyKept()
		}
		if err != nil {
			return Error(err)
		}
		return act(d)
	}}
}

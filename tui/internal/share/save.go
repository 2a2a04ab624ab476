package share

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/message"
)

func (m *Model) save(redact bool) tea.Msg {
	seqs := m.selected.Seqs()
	if len(seqs) == 0 {
		return message.NoSelection
	}
	return message.Task{Label: "Saving " + message.Name(seqs), Run: func() tea.Msg {
		if m.SaveAll != nil && (len(seqs) > 1 || m.Save == nil) {
			return message.Result(m.SaveAll(m.ctx, seqs, redact))
		}
		return message.Result(m.saveEach(seqs, redact))
	}}
}

func (m *Model) saveEach(seqs []int64, redact bool) (sentence string, err error) {
	for i, seq := range seqs {
		var d *delivery.Delivery
		d, err = message.ReadWhole(m.ctx, m.History, seq)
		if err == nil {
			sentence, err = m.Save(d, redact)
		}
		if err != nil && i > 0 {
			err = fmt.Errorf("saved %d of %d, then: %w", i, len(seqs), err)
		}
		if err != nil {
			return "", err
		}
	}
	if len(seqs) > 1 {
		sentence = fmt.Sprintf("Saved %d fixtures. The last: %s", len(seqs), sentence)
	}
	return sentence, nil
}

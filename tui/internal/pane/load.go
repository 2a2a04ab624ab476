package pane

import (
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/styled"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// contentID is all that a layout depends on.
type contentID struct {
	seq      int64 // 0 if no delivery is selected
	tab      detail.Tab
	width    int
	revision int // rises when the delivery changes in history
}

type loaded struct {
	id    contentID
	lines []styled.Line
}

// load starts at most one layout at a time, so that holding a key down queues no work.
func (m *Model) load() tea.Msg {
	if m.wanted.seq == 0 || m.wanted.width <= 0 {
		m.shown = contentID{}
		m.text.setLines(nil)
		return nil
	}
	if m.loading || m.wanted == m.shown {
		return nil
	}
	m.loading = true
	ctx, store, id := m.ctx, m.store, m.wanted
	return message.Task{Run: func() tea.Msg {
		d, err := store.Get(ctx, id.seq)
		if errors.Is(err, history.ErrNotFound) {
			return loaded{id, styled.Line{styled.Quiet.Text("This delivery has been removed from history.")}.Wrap(id.width)}
		} else if err != nil {
			return loaded{id, styled.Line{styled.Failure.Text(message.Error(err).Text)}.Wrap(id.width)}
		}
		return loaded{id, detail.View{Delivery: d, History: store, Width: id.width, Capped: true}.Lines(ctx, id.tab)}
	}}
}

func (m *Model) show(content loaded) {
	if content.id.seq != m.shown.seq || content.id.tab != m.shown.tab {
		m.text.top = 0
	}
	m.loading, m.shown = false, content.id
	m.text.setLines(content.lines)
}

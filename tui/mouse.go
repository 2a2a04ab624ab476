package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// point gives the wheel or a left click to what is under it, counted from the rule at that pane's top left.
func (m *model) point(mouse tea.MouseMsg) tea.Msg {
	if mouse.Action != tea.MouseActionPress || keymap.Wheel(mouse) == 0 && mouse.Button != tea.MouseButtonLeft {
		return nil
	}
	l := m.layout
	mouse.Y -= len(l.header)
	switch {
	case mouse.Y < 0 || mouse.Y > l.body.Height:
		return nil
	case m.prompt.IsOpen():
		return m.prompt.Update(mouse)
	case mouse.X < l.list.Width && mouse.Y <= l.list.Height:
		return m.list.Update(mouse)
	case l.sideBySide:
		mouse.X -= l.list.Width + borderWidth
	case l.list.Width > 0:
		mouse.Y -= l.list.Height + 1
	}
	return m.pane.Update(mouse)
}

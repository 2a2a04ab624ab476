package keymap

import tea "github.com/charmbracelet/bubbletea"

// Wheel returns 1 for a turn of the wheel down, -1 for one up, and 0 for a click.
func Wheel(mouse tea.MouseMsg) int {
	switch mouse.Button {
	case tea.MouseButtonWheelDown:
		return 1
	case tea.MouseButtonWheelUp:
		return -1
	}
	return 0
}

// WheelRows is how far a turn of the wheel scrolls text.
const WheelRows = 3

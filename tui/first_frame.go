package tui

import (
	"io"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
)

// eagerStart writes the first frame itself, as soon as the screen's size is known.
// Bubble Tea would wait for its timer, which adds 13 ms to a start of about 35.
type eagerStart struct {
	tea.Model
	out io.Writer
}

func (s eagerStart) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	next, cmd := s.Model.Update(msg)
	if _, sized := msg.(tea.WindowSizeMsg); !sized {
		return s, cmd
	}
	// If this fails, so will Bubble Tea's own drawing.
	_, _ = io.WriteString(s.out, ansi.CursorHomePosition+strings.ReplaceAll(next.View(), "\n", "\r\n"))
	return next, cmd
}

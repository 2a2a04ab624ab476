package tui

import (
	"io"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
)

// frameGap is the least time between two frames, so that a burst of messages is drawn once.
const frameGap = 5 * time.Millisecond

// painter draws the model as soon as it changes. Bubble Tea draws only on a timer that never stops,
// which either delays every key or wakes an idle process hundreds of times a second.
type painter struct {
	tea.Model
	out io.Writer

	size      tea.WindowSizeMsg
	shown     []string // the lines on the screen
	paintedAt time.Time
	scheduled bool // a paintNow is on its way
}

type paintNow struct{}

func (p *painter) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	switch msg := msg.(type) {
	case paintNow:
		p.scheduled = false
		p.paint()
		return p, nil
	case tea.WindowSizeMsg: // it also comes when an editor gives the screen back
		p.size, p.shown = msg, nil
	}
	p.Model, cmd = p.Model.Update(msg)
	switch wait := frameGap - time.Since(p.paintedAt); {
	case p.scheduled:
	case wait <= 0:
		p.paint()
	default:
		p.scheduled = true
		cmd = tea.Batch(cmd, tea.Tick(wait, func(time.Time) tea.Msg { return paintNow{} }))
	}
	return p, cmd
}

// View gives Bubble Tea nothing to draw. It still erases from the cursor to the end of the line,
// so the cursor is sent to the last cell of the screen, which the footer leaves blank.
func (p *painter) View() string { return ansi.CursorPosition(9999, 9999) }

// paint rewrites the lines that changed, in one write.
func (p *painter) paint() {
	lines := make([]string, max(p.size.Height, 0))
	copy(lines, strings.Split(p.Model.View(), "\n"))
	var frame strings.Builder
	for row, line := range lines {
		if row < len(p.shown) && p.shown[row] == line {
			continue
		}
		frame.WriteString(ansi.CursorPosition(1, row+1) + line)
		// After a full line the cursor is still on its last cell, which this would erase.
		if ansi.StringWidth(line) < p.size.Width {
			frame.WriteString(ansi.EraseLineRight)
		}
	}
	if frame.Len() > 0 {
		// A terminal that has gone away is noticed by reading from it.
		_, _ = io.WriteString(p.out, frame.String()+ansi.CursorPosition(1, len(lines)))
		p.shown, p.paintedAt = lines, time.Now()
	}
}

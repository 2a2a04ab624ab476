package tui

import (
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

// layout is how the screen is divided. A pane's size leaves out the rule above it, and is zero if it is hidden.
type layout struct {
	header, footer []styled.Line
	body           draw.Size // between the top and bottom rules
	list, pane     draw.Size
	sideBySide     bool
}

const (
	borderWidth = 2
	// A pane beside the list gets this much before the list gets more than half.
	leastPaneWidth = 64
)

// arrange divides the screen, and tells the panes their sizes.
func (m *model) arrange() {
	width, height := m.screen.Width, m.screen.Height
	l := layout{header: m.header.View(width), footer: m.footer()}
	footerRoom := max(height/3, 1)
	if m.prompt.IsQuestion() { // its first words name what the answer acts on
		footerRoom = max(height, 1)
	}
	l.footer = l.footer[max(len(l.footer)-footerRoom, 0):]
	l.header = l.header[:min(len(l.header), max(height*2/5, 1), max(height-len(l.footer), 0))]
	l.body = draw.Size{Width: width, Height: max(height-len(l.header)-len(l.footer)-2, 0)}
	roomForOne := l.body.Height < 8 && width < 100
	switch {
	case m.pane.Zoomed(), m.pane.Focused() && roomForOne:
		l.pane = l.body
	case m.list.Empty(), roomForOne:
		l.list = l.body
	case width >= 140, width >= 100 && l.body.Height < 16:
		l.sideBySide = true
		listWidth := max(width/2, min(width*11/20, width-borderWidth-leastPaneWidth))
		l.list = draw.Size{Width: min(listWidth, 110), Height: l.body.Height}
		l.pane = draw.Size{Width: width - l.list.Width - borderWidth, Height: l.body.Height}
	default:
		listHeight := (l.body.Height - 1) * 2 / 5
		if m.pane.Focused() {
			listHeight = min(listHeight, 3)
		}
		l.list = draw.Size{Width: width, Height: listHeight}
		l.pane = draw.Size{Width: width, Height: l.body.Height - 1 - listHeight}
	}
	m.layout = l
	m.list.Resize(l.list)
	m.route(m.pane.Resize(l.pane))
}

// footer is the notices, running work and open prompt, or else the hints.
func (m *model) footer() []styled.Line {
	width := m.screen.Width
	lines := slices.Concat(m.notices.View(width), m.tasks.View(width), m.prompt.View(width))
	if len(lines) == 0 {
		return []styled.Line{m.hints()}
	}
	return lines
}

func (m *model) View() (view string) {
	defer func() {
		if fault := recover(); fault != nil {
			const format = "A fault in fizztap kept this from being drawn: %v. Deliveries are still stored; q quits."
			text := fmt.Sprintf(format, fault)
			view = m.config.Theme.Paint(draw.Indented(m.screen.Width, styled.Failure.Text(text))...)
		}
	}()
	if m.screen.Width <= 0 || m.screen.Height <= 0 {
		return ""
	}
	l := m.layout
	lines := slices.Concat(l.header, draw.Padded(m.body(), m.screen.Height-len(l.header)-len(l.footer)), l.footer)
	lines = lines[:min(len(lines), m.screen.Height)]
	for i, line := range lines {
		lines[i] = line.Truncate(m.screen.Width)
	}
	return m.config.Theme.Paint(lines...)
}

// body is everything between the header and the footer, rules included.
func (m *model) body() []styled.Line {
	l, bottom := m.layout, draw.Rule(m.screen.Width, nil, nil)
	if panel := m.prompt.Panel(l.body); panel != nil {
		return append(panel, bottom)
	}
	switch {
	case m.list.Empty():
		c := m.config
		steps := welcome{Address: c.Address, CanConnect: c.Fizzy != nil && !c.Demo, status: m.header.status}
		return append(steps.View(l.body), bottom)
	case l.pane.Width == 0:
		return append(m.list.View(), bottom)
	case l.list.Width == 0:
		return m.pane.View()
	case l.sideBySide:
		return sideBySide(m.list.View(), m.pane.View(), l)
	}
	return slices.Concat(m.list.View(), m.pane.View())
}

func sideBySide(left, right []styled.Line, l layout) []styled.Line {
	left = append(left, draw.Rule(l.list.Width, nil, nil))
	for i := range left {
		border := " │"
		switch i {
		case 0:
			border = "─┬"
		case len(left) - 1:
			border = "─┴"
		}
		left[i] = slices.Concat(left[i].Fit(l.list.Width), styled.Line{styled.Quiet.Text(border)}, right[i])
	}
	return left
}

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

package tui

import (
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/filter"
)

func (m *model) move(pressed string) tea.Cmd {
	if m.detail.focused {
		m.detail.move(distance(pressed, m.detail.height))
	} else {
		m.list.move(distance(pressed, m.list.height))
	}
	return nil
}

func (m *model) focusDetail() tea.Cmd {
	m.detail.focused = m.list.current() != nil
	return nil
}

func (m *model) zoom() tea.Cmd {
	m.zoomed = !m.zoomed && m.list.current() != nil
	m.detail.focused = m.zoomed
	return nil
}

// back undoes one thing at a time, the innermost first.
func (m *model) back() tea.Cmd {
	switch {
	case m.detail.needle != "":
		m.detail.search("")
	case m.detail.focused || m.zoomed:
		m.detail.focused, m.zoomed = false, false
	case m.search.unfinished() && m.search.started:
		m.search.stopped = true
	case m.list.story != nil:
		return m.toggleStory()
	case m.list.onlyFailed:
		return m.toggleFailures()
	default:
		m.setQuery(filter.Query{})
	}
	return nil
}

func (m *model) changeTab(pressed string) tea.Cmd {
	switch n, err := strconv.Atoi(pressed); {
	case err == nil:
		m.detail.tab = detail.Tab(n - 1)
	case pressed == "tab" || pressed == "right":
		m.detail.turn(1)
	default:
		m.detail.turn(-1)
	}
	return nil
}

func (m *model) nextMatch(pressed string) tea.Cmd {
	if pressed == "n" {
		m.detail.nextMatch(1)
	} else {
		m.detail.nextMatch(-1)
	}
	return nil
}

package tui

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/message"
)

const (
	maxNotices     = 3
	maxNoticeLines = 4
	noticeLifetime = 8 * time.Second
)

// notices are the passing messages at the foot of the screen.
type notices struct {
	shown []status.Notice
	timer noticesExpired // the latest; earlier timers are ignored
}

type noticesExpired int

// Update shows a notice. Any key takes the notices down.
func (m *notices) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case message.Notice:
		m.shown = []status.Notice{status.Notice(msg)}
		return m.restartTimer()
	case message.Status:
		return m.add(msg.Unread)
	case noticesExpired:
		if msg == m.timer {
			m.shown = nil
		}
	case tea.KeyMsg:
		m.shown = nil
	}
	return nil
}

func (m *notices) add(list []status.Notice) (timer tea.Msg) {
	for _, n := range list {
		if !n.IsAlert { // the header has those
			m.shown = append(slices.DeleteFunc(m.shown, func(old status.Notice) bool { return old.Text == n.Text }), n)
			m.shown = m.shown[max(len(m.shown)-maxNotices, 0):]
			timer = m.restartTimer()
		}
	}
	return timer
}

// restartTimer leaves a failure until the next key, so that it is there when the user looks back.
func (m *notices) restartTimer() tea.Msg {
	m.timer++
	if slices.ContainsFunc(m.shown, func(n status.Notice) bool { return n.Level == status.Failure }) {
		return nil
	}
	timer := m.timer
	return tea.Tick(noticeLifetime, func(time.Time) tea.Msg { return timer })
}

// View draws the notices.
func (m *notices) View(width int) []styled.Line { return noticeLines(m.shown, width) }

// noticeLines draws notices, each with a sign for its level.
func noticeLines(list []status.Notice, width int) (lines []styled.Line) {
	for _, n := range list {
		sign, style := " ", styled.Accented
		switch n.Level {
		case status.Warning:
			sign, style = " ! ", styled.Warning
		case status.Failure:
			sign, style = " ✗ ", styled.Failure
		}
		wrapped := styled.Hang(styled.Line{style.Text(sign)}, []styled.Line{{style.Text(n.Text)}}, width-1)
		lines = append(lines, wrapped[:min(len(wrapped), maxNoticeLines)]...)
	}
	return lines
}

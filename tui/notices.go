package tui

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/styled"
)

const (
	shownNotices = 3
	noticeTime   = 8 * time.Second
	// Under a flood the counts change all the time, and each message costs a frame.
	statusPause = 50 * time.Millisecond
)

type (
	statusChanged struct{}
	noticeExpired int
)

// notices are the passing messages above the keys.
type notices struct {
	shown []status.Notice
	turn  int // tells the latest timer from earlier ones
}

func (m *model) awaitStatus() tea.Cmd {
	ctx, board := m.ctx, m.Status
	return func() tea.Msg {
		time.Sleep(statusPause)
		select {
		case <-board.Changed():
			return statusChanged{}
		case <-ctx.Done():
			return nil
		}
	}
}

func (m *model) takeStatus() tea.Cmd {
	var expiry tea.Cmd
	m.state, expiry = m.notices.take(m.Status)
	return tea.Batch(expiry, m.awaitStatus())
}

func (n *notices) take(board *status.Reporter) (state status.Snapshot, expiry tea.Cmd) {
	state, unread := board.Read()
	for _, notice := range unread {
		if !notice.IsAlert { // the header has those
			n.shown = append(slices.DeleteFunc(n.shown, func(old status.Notice) bool { return old.Text == notice.Text }), notice)
			n.shown = n.shown[max(len(n.shown)-shownNotices, 0):]
			expiry = n.expiry()
		}
	}
	return state, expiry
}

// show answers something that the user did, in place of any other notice.
func (n *notices) show(notice status.Notice) tea.Cmd {
	n.shown = []status.Notice{notice}
	return n.expiry()
}

// expiry leaves a failure until the next key, so that it is there when the user looks back.
func (n *notices) expiry() tea.Cmd {
	n.turn++
	if len(n.shown) == 0 || slices.ContainsFunc(n.shown, func(n status.Notice) bool { return n.Level == status.Failure }) {
		return nil
	}
	turn := noticeExpired(n.turn)
	return tea.Tick(noticeTime, func(time.Time) tea.Msg { return turn })
}

func (n *notices) expire(turn noticeExpired) {
	if int(turn) == n.turn {
		n.shown = nil
	}
}

func noticeLines(n status.Notice, width int) []styled.Line {
	const most = 4
	sign, style := " ", styled.Accented
	switch n.Level {
	case status.Warning:
		sign, style = " ! ", styled.Warning
	case status.Failure:
		sign, style = " ✗ ", styled.Failure
	}
	lines := styled.Hang(styled.Line{style.Text(sign)}, []styled.Line{{style.Text(n.Text)}}, width-1)
	return lines[:min(len(lines), most)]
}

func (m *model) footer() (lines []styled.Line) {
	for _, n := range m.notices.shown {
		lines = append(lines, noticeLines(n, m.width)...)
	}
	switch {
	case m.prompt != nil:
		return append(lines, m.prompt.footer(m.width)...)
	case len(lines) > 0:
		return lines
	}
	return []styled.Line{m.keyHints()}
}

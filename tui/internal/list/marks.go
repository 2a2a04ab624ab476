package list

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// marks are the numbers of the marked rows, in order. Other components keep
// the slice, so a change makes a new one.
type marks []int64

func (ms marks) has(seq int64) bool {
	_, found := slices.BinarySearch(ms, seq)
	return found
}

func (m *Model) toggleMark() tea.Msg {
	row := m.current()
	if row == nil {
		return message.NoSelection
	}
	i, found := slices.BinarySearch(m.marks, row.Seq)
	if found {
		m.marks = slices.Concat(m.marks[:i], m.marks[i+1:])
	} else {
		m.marks = slices.Concat(m.marks[:i], marks{row.Seq}, m.marks[i:])
	}
	return m.explainMarks()
}

func (m *Model) markShown() tea.Msg {
	all := slices.Clone(m.marks)
	for _, r := range m.shown {
		all = append(all, r.Seq)
	}
	slices.Sort(all)
	m.marks = slices.Compact(all)
	return m.explainMarks()
}

func (m *Model) explainMarks() tea.Msg {
	if len(m.marks) == 0 {
		return nil
	}
	return message.Info(draw.Number(len(m.marks)) + " marked: w saves, r replays, x deletes, d compares, esc unmarks.")
}

// dropLostMarks forgets rows that have left history.
func (m *Model) dropLostMarks() {
	lost := func(seq int64) bool {
		_, found := m.all.Rows.Find(seq)
		return !found
	}
	if !m.all.Loading && slices.ContainsFunc(m.marks, lost) {
		m.marks = slices.DeleteFunc(slices.Clone(m.marks), lost)
	}
}

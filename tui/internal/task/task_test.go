package task

import (
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func start(m *Model, t message.Task) (work, firstTick tea.Cmd) {
	batch := m.Update(t).(message.Batch)
	return batch[0].(tea.Cmd), batch[1].(tea.Cmd)
}

func TestTheSpinnerTicksOnlyWhileThereIsWork(t *testing.T) {
	var m Model
	work, tick := start(&m, message.Task{Label: "Sending", HoldsKeys: true, Run: func() tea.Msg { return "result" }})
	uitest.Shows(t, uitest.Text(m.View(80)), "Sending…")
	if m.Update(tick()) == nil || !m.HoldsKeys() {
		t.Error("it is not busy")
	}
	if got := m.Update(work()); got != "result" {
		t.Error(got)
	}
	if m.Update(tick()) != nil || m.View(80) != nil || m.HoldsKeys() {
		t.Error("it is still busy")
	}
}

func TestAPanicBecomesANotice(t *testing.T) {
	var m Model
	work, _ := start(&m, message.Task{Run: func() tea.Msg { panic("oops") }})
	uitest.Shows(t, m.Update(work()).(message.Notice).Text, "oops")
}

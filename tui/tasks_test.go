package tui

import (
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func startTask(m *tasks, t message.Task) (work, firstTick tea.Cmd) {
	batch := m.Update(t).(message.Batch)
	return batch[0].(tea.Cmd), batch[1].(tea.Cmd)
}

func TestTheSpinnerTicksOnlyWhileThereIsWork(t *testing.T) {
	var m tasks
	sending := message.Task{Label: "Sending", HoldsKeys: true, Run: func() tea.Msg { return "result" }}
	work, tick := startTask(&m, sending)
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

func TestAPanicBecomesANoticeAndTheWaiterIsTold(t *testing.T) {
	var m tasks
	faulty := message.Task{Run: func() tea.Msg { panic("oops") }, AfterPanic: "over"}
	work := m.Update(faulty).(message.Batch)[0].(tea.Cmd)
	sent := m.Update(work()).(message.Batch)
	uitest.Shows(t, sent[0].(message.Notice).Text+" "+sent[1].(string), "oops over")
}

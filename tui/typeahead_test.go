package tui

import (
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

// lateTasks keeps each task until finish is called, so that keys can come first.
type lateTasks struct{ waiting []message.Task }

func (l *lateTasks) Update(msg tea.Msg) tea.Msg {
	if task, ok := msg.(message.Task); ok {
		l.waiting = append(l.waiting, task)
	}
	return nil
}

func (l *lateTasks) finish(m *model) {
	for ; len(l.waiting) > 0; l.waiting = l.waiting[1:] {
		m.Update(l.waiting[0].Run())
	}
}

func typeKeys(m *model, keys string) {
	for _, key := range keys {
		m.Update(uitest.Key(key))
	}
}

func TestKeysActOnTheRowsOfTheFilterTypedBeforeThem(t *testing.T) {
	config := fullConfig(t,
		uitest.Delivery("a", `"hay"`), uitest.Delivery("a", `"needle"`), uitest.Delivery("a", `"hay"`))
	m := modelWith(t, config, 80, 24)
	typeKeys(m, "/")
	late := &lateTasks{}
	m.components[len(m.components)-1] = late
	typeKeys(m, "body:needle"+uitest.Enter+"Mx")
	late.finish(m)
	uitest.Shows(t, m.View(), "Delete delivery 2 from")
}

func TestASlowTaskThatHoldsTheKeysCanBeGivenUp(t *testing.T) {
	for _, cancel := range []string{uitest.Esc, "\x03"} {
		m := modelWith(t, fullConfig(t), 80, 24)
		useRealTasks(m)
		tooLate := func() tea.Msg { return message.Info("too late") }
		_, start := m.Update(message.Task{Label: "Asking", HoldsKeys: true, Run: tooLate})
		uitest.Shows(t, m.View(), "Asking…", "esc cancel")
		typeKeys(m, "?"+cancel+"s")
		m.Update(start().(tea.BatchMsg)[0]())
		uitest.Shows(t, m.View(), "Secret:")
		uitest.Lacks(t, m.View(), "Asking", "too late")
	}
}

func TestAQuestionIsShownWholeInATinyWindow(t *testing.T) {
	m := modelWith(t, fullConfig(t, uitest.Delivery("a", "{}")), 30, 5)
	typeKeys(m, "x")
	uitest.Shows(t, m.View(), "Delete delivery 1", "y delete")
}

func TestAClearLeavesNoPlaceOrSearchBehind(t *testing.T) {
	m := modelWith(t, fullConfig(t, uitest.Delivery("a", "{}"), uitest.Delivery("a", "{}")), 80, 24)
	typeKeys(m, "k"+uitest.Enter+"/abc")
	m.Update(catalog.Changes{Reset: true})
	typeKeys(m, "d"+uitest.Enter)
	m.Update(catalog.Changes{Newer: uitest.Rows(2, 3)})
	uitest.Shows(t, m.View(), "▸ 5 ")
	uitest.Lacks(t, m.View(), "no match")
}

func TestEscClosesAPromptBeforeItStopsATask(t *testing.T) {
	m := modelWith(t, fullConfig(t, uitest.Delivery("a", "{}")), 80, 24)
	typeKeys(m, "m")
	useRealTasks(m)
	progress := &message.Progress{Total: 30}
	progress.Advance()
	m.Update(message.Task{Label: "Sending", Progress: progress})
	typeKeys(m, "s"+uitest.Esc)
	uitest.Shows(t, m.View(), "Sending… 1 of 30 done  esc stop")
	typeKeys(m, uitest.Esc)
	uitest.Shows(t, m.View(), "stopping after this one", "1 marked")
}

func TestAQuickYesAnswersTheQuestionAboutAllowing(t *testing.T) {
	config := fullConfig(t, uitest.Delivery("a", "{}"))
	config.AllowQuery = func(*delivery.Delivery) (filter.Query, error) { return filter.Parse("provider:paypal") }
	config.Allow = func(q filter.Query) string { return "Allowed " + q.String() }
	m := modelWith(t, config, 80, 24)
	useRealTasks(m)
	_, work := m.Update(letters("Ay"))
	if _, next := m.Update(work()); next != nil {
		m.Update(next())
	}
	uitest.Shows(t, m.View(), "Allowed provider:paypal")
}

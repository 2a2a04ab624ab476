package tui

import (
	"testing"

	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestANoticeOutlivesAnEarlierTimer(t *testing.T) {
	var m notices
	m.Update(message.Info("first"))
	earlier := m.timer
	m.Update(message.Status{Unread: []status.Notice{{Text: "second"}, {Text: "first"}, {Text: "alert", IsAlert: true}}})
	m.Update(earlier)
	if got := uitest.Text(m.View(80)); got != "second first" {
		t.Error(got)
	}
	m.Update(m.timer)
	uitest.Lacks(t, uitest.Text(m.View(80)), "first")
}

func TestAFailureStaysUntilAKey(t *testing.T) {
	var m notices
	if m.Update(message.Failure("broken")) != nil {
		t.Error("it has a timer")
	}
	uitest.Shows(t, uitest.Text(m.View(80)), "✗ broken")
	m.Update(uitest.Key('j'))
	uitest.Lacks(t, uitest.Text(m.View(80)), "broken")
}

package tui

import (
	"slices"

	"github.com/charmbracelet/bubbles/spinner"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// tasks runs background work, and shows a spinner while there is some to wait for.
type tasks struct {
	running []*message.Task
	spinner spinner.Model
}

type taskFinished struct {
	task   *message.Task
	result tea.Msg
}

// Update starts a task, or passes on its result.
func (m *tasks) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case message.Task:
		var firstTick tea.Cmd
		if msg.Label != "" && m.label() == "" {
			// A new spinner ignores any tick left over from the last.
			m.spinner = spinner.New(spinner.WithSpinner(spinner.MiniDot))
			firstTick = m.spinner.Tick
		}
		m.running = append(m.running, &msg)
		return message.Batch{runTask(&msg), firstTick}
	case taskFinished:
		if i := slices.Index(m.running, msg.task); i >= 0 { // otherwise the user gave up on it
			m.running = slices.Delete(m.running, i, i+1)
			return msg.result
		}
	case spinner.TickMsg:
		if m.label() != "" { // otherwise the ticks end, so that an idle UI draws nothing
			var nextTick tea.Cmd
			m.spinner, nextTick = m.spinner.Update(msg)
			return nextTick
		}
	}
	return nil
}

// runTask turns a panic into a notice, so that a fault costs only this task.
func runTask(t *message.Task) tea.Cmd {
	return func() (msg tea.Msg) {
		defer func() {
			if fault := recover(); fault != nil {
				msg = taskFinished{t, message.Batch{message.Fault(fault), t.AfterPanic}}
			}
		}()
		return taskFinished{t, t.Run()}
	}
}

// HoldsKeys reports whether typing must wait for a task.
func (m *tasks) HoldsKeys() bool {
	return slices.ContainsFunc(m.running, func(t *message.Task) bool { return t.HoldsKeys })
}

// giveUpKeys work while typing waits. They drop a task that may keep it waiting for long.
func (m *tasks) giveUpKeys() keymap.Map {
	isSlowHold := func(t *message.Task) bool { return t.HoldsKeys && t.Label != "" }
	anySlowHold := func() bool { return slices.ContainsFunc(m.running, isSlowHold) }
	giveUp := keymap.Do(func() { m.running = slices.DeleteFunc(m.running, isSlowHold) })
	return keymap.Map{keymap.Cancel(giveUp).Hint(0, "cancel").When(anySlowHold)}
}

// Keys stop the tasks that go through many items, after the item that each is on.
func (m *tasks) Keys() keymap.Map {
	canStop := func(t *message.Task) bool { return t.Progress != nil && !t.Progress.Stopped() }
	anyCanStop := func() bool { return slices.ContainsFunc(m.running, canStop) }
	stop := keymap.Do(func() {
		for _, t := range m.running {
			if canStop(t) {
				t.Progress.Stop()
			}
		}
	})
	return keymap.Map{keymap.Bind("esc", "", stop).Hint(0, "stop").When(anyCanStop)}
}

// label describes the newest task that has a label, or is empty.
func (m *tasks) label() string {
	for _, t := range slices.Backward(m.running) {
		switch {
		case t.Progress != nil:
			return t.Label + "… " + t.Progress.String()
		case t.Label != "":
			return t.Label + "…"
		}
	}
	return ""
}

// View is the spinner and the newest label, or nothing.
func (m *tasks) View(width int) []styled.Line {
	if m.label() == "" {
		return nil
	}
	line := styled.Line{styled.Accented.Text(m.spinner.View() + " " + m.label() + " ")}
	hints := append(m.giveUpKeys(), m.Keys()...).Hints(width)
	return draw.Indented(width, append(line, hints...)...)
}

package tui

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/escape"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

// These drive the components together, for what takes too many frames to try in
// a terminal. The scenarios that a person goes through are in internal/e2e.

// fullConfig has every key. Its functions are never called.
func fullConfig(tb testing.TB, stored ...*delivery.Delivery) Config {
	config := Config{
		History: uitest.History(tb, stored...), Status: status.NewReporter(),
		Secrets: &secret.Keyring{}, Forwarder: &forward.Forwarder{},
	}
	config.AddSecret = func(context.Context, string) (string, error) { return "", nil }
	config.Save = func(*delivery.Delivery, bool) (string, error) { return "", nil }
	config.SetTunnel = func(string) error { return nil }
	config.RemoveSecret = config.AddSecret
	config.CopyAs = func(context.Context, *delivery.Delivery, string, bool) ([]byte, string, error) {
		return nil, "", nil
	}
	config.Fizzy = struct{ Fizzy }{}
	return config
}

// inlineTasks runs tasks at once, so that no test waits for a goroutine.
type inlineTasks struct{}

func (inlineTasks) Update(msg tea.Msg) tea.Msg {
	if task, ok := msg.(message.Task); ok {
		return task.Run()
	}
	return nil
}

func modelWith(tb testing.TB, config Config, width, height int) *model {
	m, err := newModel(tb.Context(), config)
	if err != nil {
		tb.Fatal(err)
	}
	m.components[slices.Index(m.components, component(&m.tasks))] = inlineTasks{}
	m.Init()
	m.Update(tea.WindowSizeMsg{Width: width, Height: height})
	return m
}

// useRealTasks leaves each task to the test, as the command that Update returns.
func useRealTasks(m *model) {
	m.components[slices.Index(m.components, component(inlineTasks{}))] = &m.tasks
}

func letters(text string) tea.KeyMsg { return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text)} }

func TestAnyKeysAtAnySizeGiveASafeFrameThatFits(t *testing.T) {
	const hostile = "\x1b]0;x\a\x1b[2J\u202e\u009b\r\n日本語🚀"
	long := strings.Repeat(hostile, 40)
	body, _ := json.Marshal(map[string][]string{hostile: {long, "<p>" + hostile + "</p>", `{"a":[1]}`}})
	configs := []Config{
		fullConfig(t),
		fullConfig(t, uitest.Delivery("a", long), uitest.Delivery("a", "[]"), uitest.Delivery("a", string(body))),
	}
	paste := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(hostile), Paste: true}
	keys := []tea.KeyMsg{{Type: tea.KeyPgDown}, {Type: tea.KeyLeft}, {Type: tea.KeyBackspace}, paste}
	for _, key := range "\r\r\r\x1b\tjkgG/ab!fzstn?2225mMYhlHLJK=dD[]↑" {
		keys = append(keys, uitest.Key(key))
	}
	sizes := rapid.OneOf(rapid.IntRange(0, 12), rapid.IntRange(0, 250))
	rapid.Check(t, func(rt *rapid.T) {
		m, newest := modelWith(t, configs[rapid.IntRange(0, 1).Draw(rt, "history")], 80, 24), int64(3)
		for range 25 {
			switch rapid.IntRange(0, 8).Draw(rt, "step") {
			case 1:
				m.Update(tea.WindowSizeMsg{Width: sizes.Draw(rt, "width"), Height: sizes.Draw(rt, "height") / 3})
			case 3:
				arrived := uitest.Rows(newest, 30)
				labels := delivery.Labels{
					Action: "comment" + hostile, Board: hostile, Title: hostile,
					Card: hostile, Actor: hostile, Subject: 1,
				}
				row := delivery.Row{Seq: newest + 30, Labels: labels, Excerpt: hostile, App: delivery.AppWaiting}
				arrived[29] = catalog.NewEntry(row)
				m.Update(catalog.Changes{Newer: arrived})
				newest += 30
			case 5:
				m.Update(message.Status{Snapshot: status.Snapshot{Alerts: []status.Notice{{Text: hostile}}}})
				m.Update(message.Failure(strings.Repeat(hostile, 9)))
			case 7:
				buttons := []tea.MouseButton{tea.MouseButtonLeft, tea.MouseButtonWheelUp, tea.MouseButtonWheelDown}
				button := rapid.SampledFrom(buttons).Draw(rt, "button")
				m.Update(tea.MouseMsg{Button: button, X: sizes.Draw(rt, "x"), Y: sizes.Draw(rt, "y") / 3})
			default:
				m.Update(rapid.SampledFrom(keys).Draw(rt, "key"))
			}
			frame := m.View()
			lines := strings.Split(frame, "\n")
			for _, line := range lines {
				overflows := len(lines) > max(m.screen.Height, 1) || ansi.StringWidth(line) > m.screen.Width
				if overflows || escape.Text(line) != line || strings.Contains(line, "A fault") {
					rt.Fatalf("at %v, %q in:\n%s", m.screen, line, frame)
				}
			}
		}
	})
}

func TestFastTypingIsKeysAndAPasteIsNot(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	m.Update(catalog.Changes{Newer: uitest.Rows(0, 100)})
	m.Update(letters("kkk"))
	m.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("g"), Paste: true})
	uitest.Shows(t, m.View(), "▸  97 ", "Press / or s first")
	m.Update(letters("/up")) // not the arrow of that name
	uitest.Shows(t, m.View(), "/ up█")
}

func TestKeysWaitForATaskThatMayOpenAPrompt(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	m.components = append(m.components, &m.tasks)
	_, work := m.Update(message.Task{HoldsKeys: true, Run: func() tea.Msg { return nil }})
	m.Update(letters("aabc"))
	uitest.Lacks(t, m.View(), "abc")
	m.Update(work())
	uitest.Shows(t, m.View(), "abc█")
}

func TestAPanicInUpdateOrViewDoesNotEndTheUI(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	m.Update(message.Task{Run: func() tea.Msg { panic("oops") }})
	uitest.Shows(t, m.View(), "oops")
	m.list = nil
	uitest.Shows(t, m.View(), "A fault in fizztap kept this from being drawn")
}

func TestRunNamesWhatAConfigLacks(t *testing.T) {
	err := Run(t.Context(), Config{Status: status.NewReporter(), Secrets: &secret.Keyring{}})
	uitest.Shows(t, fmt.Sprint(err), "missing App, Forwarder, History, In, Out")
}

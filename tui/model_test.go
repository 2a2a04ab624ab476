package tui

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/styled"
)

// These drive the model alone, for what takes too many frames to try in a
// terminal. The scenarios that a person goes through are in internal/e2e.

func emptyConfig(tb testing.TB) Config {
	store, err := history.Open(filepath.Join(tb.TempDir(), "history.db"), history.Monitor, history.DefaultLimits())
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { store.Close() })
	return Config{
		History: store, Status: status.NewReporter(), Secrets: &secret.Keyring{}, Theme: styled.DarkTheme(),
		Forwarder: &forward.Forwarder{}, TunnelKinds: []string{"auto"},
	}
}

func modelWith(tb testing.TB, config Config, count, width, height int) *model {
	m, err := newModel(tb.Context(), config)
	if err != nil {
		tb.Fatal(err)
	}
	m.Update(tea.WindowSizeMsg{Width: width, Height: height})
	m.Update(news{newer: madeRows(0, count)})
	return m
}

func madeRows(after int64, count int) (made rows) {
	actions, boards := []string{"card_published", "card_triaged", "comment_created", "card_closed", "card_assigned"}, []string{"Brand", "Web App", "Opérations"}
	for seq := after + 1; len(made) < count; seq++ {
		r := &delivery.Row{Seq: seq, ReceivedAt: time.Now(), Status: http.StatusOK, Verdict: delivery.Verified, Labels: delivery.Labels{
			Provider: "fizzy", Action: actions[seq%5], Board: boards[seq%3], Card: fmt.Sprint(seq % 2000), Title: fmt.Sprint("Report ", seq), Subject: delivery.Subject(seq % 2000),
		}}
		if seq%7 == 0 {
			r.Verdict, r.Status = delivery.Invalid, http.StatusUnauthorized
		}
		made = append(made, r)
	}
	return made
}

func letters(text string) tea.KeyMsg { return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text)} }

func TestAnyKeysAtAnySizeGiveASafeFrameThatFits(t *testing.T) {
	config := emptyConfig(t)
	const hostile = "\x1b]0;x\a\x1b[2J\u202e\u009b\r\n日本語🚀"
	keys := []tea.KeyMsg{{Type: tea.KeyEnter}, {Type: tea.KeyEsc}, {Type: tea.KeyTab}, {Type: tea.KeyPgDown}, {Type: tea.KeyLeft}, {Type: tea.KeyBackspace},
		{Type: tea.KeyRunes, Runes: []rune(hostile), Paste: true}}
	for _, key := range "jkgG/ab!fzstn?25" {
		keys = append(keys, letters(string(key)))
	}
	sizes := rapid.OneOf(rapid.IntRange(0, 12), rapid.IntRange(0, 250))
	rapid.Check(t, func(rt *rapid.T) {
		m := modelWith(t, config, rapid.SampledFrom([]int{0, 1, 90}).Draw(rt, "rows"), 80, 24)
		m.Theme = styled.Theme{}
		for range 25 {
			switch rapid.IntRange(0, 6).Draw(rt, "step") {
			case 0:
				m.Update(tea.WindowSizeMsg{Width: sizes.Draw(rt, "width"), Height: sizes.Draw(rt, "height") / 3})
			case 1:
				arrived := madeRows(m.list.all.last(), 1)
				arrived[0].Labels, arrived[0].App = delivery.Labels{Action: hostile, Board: hostile, Title: hostile, Card: hostile, Subject: 1}, delivery.AppWaiting
				m.Update(news{newer: arrived})
			case 2:
				m.state.Alerts = []status.Notice{{Text: hostile}}
				m.Update(say(status.Failure, strings.Repeat(hostile, 9)))
				m.Update(detailLoaded{m.detail.wanted, styled.Normal.Lines(strings.Repeat(hostile, 40))})
			default:
				m.Update(rapid.SampledFrom(keys).Draw(rt, "key"))
			}
			frame := m.View()
			lines := strings.Split(frame, "\n")
			for _, line := range lines {
				if len(lines) > max(m.height, 1) || ansi.StringWidth(line) > m.width || styled.Escape(line) != line || strings.Contains(line, "A fault") {
					rt.Fatalf("at %d×%d, %q in:\n%s", m.width, m.height, line, frame)
				}
			}
		}
	})
}

func TestWhatIsBeingReadStaysPut(t *testing.T) {
	m := modelWith(t, emptyConfig(t), 100, 80, 24)
	place := func() string { return fmt.Sprint(m.list.current().Seq, m.list.window()[0].Seq, m.list.unseen()) }
	for _, step := range []struct {
		what string
		msg  tea.Msg
		want string
	}{
		{"following", news{newer: madeRows(100, 2)}, "102 96 0"},
		{"fast typing", letters("kkk"), "99 96 0"},
		{"arrivals", news{newer: madeRows(102, 5)}, "99 96 5"},
		{"pruned junk", news{prunedThrough: 50}, "99 96 5"},
		{"a paste", tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("g"), Paste: true}, "99 96 5"},
		{"the letters of an arrow's name", letters("up"), "99 96 5"},
		{"G", letters("G"), "107 101 0"},
		{"focusing the detail", tea.KeyMsg{Type: tea.KeyEnter}, "107 105 0"},
		{"an arrival while reading", news{newer: madeRows(107, 1)}, "107 105 1"},
	} {
		if m.Update(step.msg); place() != step.want {
			t.Fatalf("after %s: %s, want %s", step.what, place(), step.want)
		}
	}
	if got := m.list.counts; got.failed != 8 || got.verified != 93 {
		t.Errorf("%+v", got)
	}
}

func TestAScrolledDetailSurvivesItsRowGoing(t *testing.T) {
	for _, emptying := range []tea.Msg{letters("!"), news{reset: true}} {
		m := modelWith(t, emptyConfig(t), 1, 80, 24)
		m.Update(detailLoaded{m.detail.wanted, styled.Normal.Lines(strings.Repeat("line\n", 99))})
		for _, msg := range []tea.Msg{tea.KeyMsg{Type: tea.KeyEnter}, letters("jjj"), tea.KeyMsg{Type: tea.KeyEsc}, emptying} {
			m.Update(msg)
		}
		if view := m.View(); !strings.Contains(view, "quit") || strings.Contains(view, "A fault") {
			t.Error(view)
		}
	}
}

func TestAPanicInUpdateOrViewDoesNotEndTheUI(t *testing.T) {
	m := modelWith(t, emptyConfig(t), 1, 80, 24)
	if m.Update(followUp(func(*model) tea.Cmd { panic("oops") })); !strings.Contains(m.View(), "oops") {
		t.Error(m.View())
	}
	if m.detail.top = 999; !strings.Contains(m.View(), "A fault") {
		t.Error(m.View())
	}
}

func TestAPanicInBackgroundWorkBecomesANotice(t *testing.T) {
	m := modelWith(t, emptyConfig(t), 1, 80, 24)
	if m.Update(background(func() followUp { panic("oops") })()); !strings.Contains(m.View(), "oops") {
		t.Error(m.View())
	}
}

func TestASearchGoesInStepsAndCanBeStopped(t *testing.T) {
	m := modelWith(t, emptyConfig(t), 100, 100, 24)
	m.Update(letters("/body:x"))
	m.Update(tea.KeyMsg{Type: tea.KeyEnter})
	stale := m.search.ctx
	q, _ := filter.Parse("body:y")
	m.setQuery(q)
	m.Update(searched{of: stale, hits: []int64{1, 2, 3}})
	m.Update(searched{of: m.search.ctx, hits: []int64{90}, below: 60, above: 100})
	if view := m.View(); stale.Err() == nil || !strings.Contains(view, "searching 40%") || !strings.Contains(view, "1 of 100") {
		t.Error(view)
	}
	m.Update(tea.KeyMsg{Type: tea.KeyEsc})
	m.Update(searched{of: m.search.ctx, below: 50, above: 100})
	if view := m.View(); m.search.running || !strings.Contains(view, "stopped at 50%") {
		t.Error(view)
	}
}

// BenchmarkUpdate measures from a message to the finished frame, at 250×70.
func BenchmarkUpdate(b *testing.B) {
	for _, stored := range []int{10_000, 100_000} {
		m := modelWith(b, emptyConfig(b), stored, 250, 70)
		m.Update(detailLoaded{m.detail.wanted, styled.Accented.Lines(strings.Repeat(strings.Repeat("detail ", 16)+"\n", 100))})
		b.Run(fmt.Sprint("key/stored=", stored), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				m.Update(letters("kj"[i%2 : i%2+1]))
				m.View()
			}
		})
		for name, query := range map[string]string{"action": "action:closed", "board": "board:opér"} {
			b.Run(fmt.Sprint("filter-", name, "/stored=", stored), func(b *testing.B) {
				for b.Loop() {
					q, _ := filter.Parse(query)
					m.Update(followUp(func(m *model) tea.Cmd { m.setQuery(q); return nil }))
					m.View()
				}
			})
		}
	}
}

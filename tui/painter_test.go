package tui

import (
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/uitest"
)

// echo shows the last string that it was sent.
type echo string

func (e echo) Init() tea.Cmd { return nil }
func (e echo) View() string  { return string(e) }
func (e echo) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if text, ok := msg.(string); ok {
		return echo(text), nil
	}
	return e, nil
}

func TestOnlyWhatChangedIsPainted(t *testing.T) {
	var out strings.Builder
	p := &painter{Model: echo("ab\ncd"), out: &out}
	const rest, whole = "\x1b[2;1H", "\x1b[Hab\x1b[K\x1b[2;1Hfull\x1b[2;1H"
	for _, step := range []struct {
		msg  tea.Msg
		want string
	}{
		{tea.WindowSizeMsg{Width: 4, Height: 2}, "\x1b[Hab\x1b[K\x1b[2;1Hcd\x1b[K" + rest},
		{"ab\ncd", ""},
		{"ab\nfull\ntoo many", "\x1b[2;1Hfull" + rest},
		{tea.WindowSizeMsg{Width: 4, Height: 2}, whole},
		{"ab", "\x1b[2;1H\x1b[K" + rest},
	} {
		out.Reset()
		p.paintedAt = time.Time{}
		if _, cmd := p.Update(step.msg); out.String() != step.want || cmd != nil {
			t.Errorf("after %q: %q", step.msg, out.String())
		}
	}
}

func TestABurstIsPaintedOnceAndItsEndIsNotLost(t *testing.T) {
	var out strings.Builder
	p := &painter{Model: echo(""), out: &out, size: tea.WindowSizeMsg{Width: 20, Height: 1}}
	p.paintedAt = time.Now().Add(time.Hour) // so that the gap is still open, however slowly this runs
	_, first := p.Update("first")
	_, second := p.Update("second")
	if first == nil || second != nil || out.Len() > 0 {
		t.Fatalf("it painted %q, or did not schedule exactly one frame", out.String())
	}
	p.Update(paintNow{})
	uitest.Shows(t, out.String(), "second")
}

package keymap

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
)

func TestTheFirstKeyThatWorksWins(t *testing.T) {
	focused := false
	keys := Map{Bind("x", "", Send("hidden")).If(false), Bind("x", "", Send("focused"))}
	keys = append(keys.When(func() bool { return focused }), Bind("x", "", Send("always")))
	x := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("x")}
	if got := keys.Press(x); got != "always" {
		t.Error(got)
	}
	focused = true
	if got := keys.Press(x); got != "focused" {
		t.Error(got)
	}
}

func TestAHintIsOfferedOnlyIfItsKeyWouldRun(t *testing.T) {
	never := func() bool { return false }
	keys := Map{
		Bind("a", "", nil).Hint(0, "off").When(never),
		Bind("a", "", nil).Hint(0, "first"),
		Bind("a", "", nil).Hint(0, "shadowed"),
		Bind("b", "", nil).Hint(0, "untimely").HintWhen(never),
	}
	if got := keys.Hints(80).String(); got != " a first " {
		t.Errorf("%q", got)
	}
}

func TestHintsAreWholeRankedAndFit(t *testing.T) {
	keys := Map{
		Bind("c", "", nil).Hint(3, "curl"), Bind("u", "", nil).Hint(2, "copy URL"),
		Bind("enter", "", nil).Hint(1, "detail"), Bind("x", "", nil),
	}
	const all = " enter detail  u copy URL  c curl "
	for width := range 40 {
		got := keys.Hints(width).String()
		everyHint, shown := all+" ", got+" "
		if len(got) > width || !strings.HasPrefix(everyHint, shown) || width >= len(all) && got != all {
			t.Errorf("at %d: %q", width, got)
		}
	}
}

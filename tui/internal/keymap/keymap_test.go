package keymap

import (
	"fmt"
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

func TestKeysWithoutHelpShareALine(t *testing.T) {
	entries := Section{Keys: Map{Bind("w", "save", nil), Bind("W ctrl+w", "", nil), Bind("Y", "hidden", nil).If(false)}}.Entries()
	if len(entries) != 1 || fmt.Sprint(entries[0].Help(), entries[0].Keys()) != "{w W save} [w W ctrl+w]" {
		t.Error(entries)
	}
}

func TestHintsAreWholeRankedAndFit(t *testing.T) {
	keys := Map{Bind("c", "", nil).Hint(3, "curl"), Bind("u", "", nil).Hint(2, "copy URL"), Bind("enter", "", nil).Hint(1, "detail"), Bind("x", "", nil)}
	const all = " enter detail  u copy URL  c curl "
	for width := range 40 {
		got := keys.Hints(width).String()
		everyHint, shown := all+" ", got+" "
		if len(got) > width || !strings.HasPrefix(everyHint, shown) || width >= len(all) && got != all {
			t.Errorf("at %d: %q", width, got)
		}
	}
}

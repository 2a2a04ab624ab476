// Package keymap binds keys to what they do. The hints, the help screen and
// docs/keys.md are all made from these bindings.
package keymap

import (
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
)

// Key is one action and the keys that run it.
type Key struct {
	key.Binding
	run      func() tea.Msg
	active   func() bool
	hint     string
	hintRank int
}

// Bind ties keys, separated by spaces, to an action. Help lists the first of them.
// A key with no help text shares the line of the key before it.
func Bind(keys, help string, run func() tea.Msg) Key {
	names := strings.Fields(keys)
	label := names[0]
	if i := slices.Index(names, "space"); i >= 0 {
		names[i] = " "
	}
	return Key{Binding: key.NewBinding(key.WithKeys(names...), key.WithHelp(label, help)), run: run}
}

// Send is the action of a key that only sends a message.
func Send(msg tea.Msg) func() tea.Msg { return func() tea.Msg { return msg } }

// Do is the action of a key that changes its component and has nothing to say.
func Do(change func()) func() tea.Msg { return func() tea.Msg { change(); return nil } }

// Cancel is the key that leaves a prompt, or gives up waiting for one.
func Cancel(run func() tea.Msg) Key { return Bind("esc ctrl+c", "", run) }

// Label names the key differently in help and hints.
func (k Key) Label(label string) Key {
	k.SetHelp(label, k.Help().Desc)
	return k
}

// Hint offers the key at the foot of the screen. Low ranks come first, and high ones are left out when room is short.
func (k Key) Hint(rank int, text string) Key {
	k.hintRank, k.hint = rank, text
	return k
}

// When makes the key work only while active is true. Help lists it all the same.
func (k Key) When(active func() bool) Key {
	k.active = active
	return k
}

// If removes the key, from help too, unless the feature is available.
func (k Key) If(available bool) Key {
	k.SetEnabled(available)
	return k
}

func (k Key) works() bool { return k.Enabled() && (k.active == nil || k.active()) }

// Map is a component's keys. Of two that work, the earlier wins.
type Map []Key

// Has reports whether the key does something now.
func (m Map) Has(msg tea.KeyMsg) bool { return m.find(msg) >= 0 }

// Press runs the key's action, if it has one.
func (m Map) Press(msg tea.KeyMsg) tea.Msg {
	if i := m.find(msg); i >= 0 {
		return m[i].run()
	}
	return nil
}

func (m Map) find(msg tea.KeyMsg) int {
	return slices.IndexFunc(m, func(k Key) bool { return key.Matches(msg, k.Binding) && k.works() })
}

// When makes the keys work only while active is true, besides any condition of their own.
func (m Map) When(active func() bool) Map {
	m = slices.Clone(m)
	for i, k := range m {
		m[i].active = func() bool { return active() && k.works() }
	}
	return m
}

// Steps are the keys that move by one line.
func Steps(move func(by int)) Map {
	return Map{
		Bind("j down", "down, up", Do(func() { move(1) })).Label("j k ↓ ↑"),
		Bind("k up", "", Do(func() { move(-1) })).Label(""),
	}
}

// Farthest is how far the keys for the two ends move.
const Farthest = math.MaxInt32 / 2

// Motions are the keys that move through anything with lines: by one, by a page, and to the ends.
func Motions(move func(by int), pageHeight func() int) Map {
	pages := func(count float64) func() tea.Msg {
		return Do(func() { move(int(count * float64(pageHeight()))) })
	}
	return append(Steps(move),
		Bind("pgdown space ctrl+f", "a page down, up", pages(1)).Label("PgDn"),
		Bind("pgup ctrl+b", "", pages(-1)).Label("PgUp"),
		Bind("ctrl+d", "", pages(0.5)).Label(""),
		Bind("ctrl+u", "", pages(-0.5)).Label(""),
		Bind("g home", "first; last, and follow", Do(func() { move(-Farthest) })),
		Bind("G end", "", Do(func() { move(Farthest) })),
	)
}

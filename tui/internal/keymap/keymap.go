// Package keymap binds keys to what they do. The hints, the help screen, the list of actions
// and docs/reference/keys.md are all made from these bindings.
package keymap

import (
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// Key is one action and the keys that run it.
type Key struct {
	names   []string
	help    string
	run     func() tea.Msg
	active  func() bool
	removed bool
	hint    hint
}

// Bind ties keys, separated by spaces, to an action. The help must make sense alone, as the list
// of actions shows it without its neighbours. A key with no help is not listed.
func Bind(keys, help string, run func() tea.Msg) Key {
	return Key{names: strings.Fields(keys), help: help, run: run}
}

// Send is the action of a key that only sends a message.
func Send(msg tea.Msg) func() tea.Msg { return func() tea.Msg { return msg } }

// Do is the action of a key that changes its component and has nothing to say.
func Do(change func()) func() tea.Msg { return func() tea.Msg { change(); return nil } }

// Cancel is the key that leaves a prompt, or gives up waiting for one.
func Cancel(run func() tea.Msg) Key { return Bind("esc ctrl+c", "", run) }

// Back is the key that undoes the last step into the list or the detail.
func Back(run func() tea.Msg) Key { return Bind("esc", "go back, or clear filter or marks", run) }

// When makes the key work only while active is true. Help lists it all the same.
func (k Key) When(active func() bool) Key {
	k.active = active
	return k
}

// If removes the key, from help too, unless the feature is available.
func (k Key) If(available bool) Key {
	k.removed = !available
	return k
}

// Works reports whether the key does something now.
func (k Key) Works() bool { return !k.removed && (k.active == nil || k.active()) }

// Run runs the key's action.
func (k Key) Run() tea.Msg { return k.run() }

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

// WithHelp returns the first key that has this help and works now.
func (m Map) WithHelp(help string) (Key, bool) {
	if i := slices.IndexFunc(m, func(k Key) bool { return k.help == help && k.Works() }); i >= 0 {
		return m[i], true
	}
	return Key{}, false
}

func (m Map) find(msg tea.KeyMsg) int {
	if msg.String() == " " {
		return m.findName("space")
	}
	return m.findName(msg.String())
}

func (m Map) findName(name string) int {
	return slices.IndexFunc(m, func(k Key) bool { return slices.Contains(k.names, name) && k.Works() })
}

// When makes the keys work only while active is true, besides any condition of their own.
func (m Map) When(active func() bool) Map {
	m = slices.Clone(m)
	for i, k := range m {
		m[i].active = func() bool { return active() && k.Works() }
	}
	return m
}

// Steps are the keys that move by one line.
func Steps(move func(by int)) Map {
	return Map{
		Bind("j down", "move down", Do(func() { move(1) })),
		Bind("k up", "move up", Do(func() { move(-1) })),
	}
}

// Farthest is how far the keys for the two ends move.
const Farthest = math.MaxInt32 / 2

// Motions are the keys that move through anything with lines: by one, by a page, and to the ends.
// The first moves down a line, and the last goes to the end.
func Motions(move func(by int), pageHeight func() int) Map {
	pages := func(count float64) func() tea.Msg {
		return Do(func() { move(int(count * float64(pageHeight()))) })
	}
	return append(Steps(move),
		Bind("pgdown space ctrl+f", "move down a page", pages(1)),
		Bind("pgup ctrl+b", "move up a page", pages(-1)),
		Bind("ctrl+d", "move down half a page", pages(0.5)),
		Bind("ctrl+u", "move up half a page", pages(-0.5)),
		Bind("g home", "go to the top", Do(func() { move(-Farthest) })),
		Bind("G end", "go to the end, and follow", Do(func() { move(Farthest) })),
	)
}

package keymap

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Section is a titled group of keys, for help and the list of actions.
type Section struct {
	Title string
	Keys  Map
	// Where says when these keys work, if not always. It finishes the sentence "That works only …".
	Where string
}

// Listed returns the keys that are available and have help.
func (s Section) Listed() Map {
	return slices.DeleteFunc(slices.Clone(s.Keys), func(k Key) bool { return k.removed || k.help == "" })
}

// Help says what the key does.
func (k Key) Help() string { return k.help }

var printedNames = map[string]string{
	"down": "↓", "up": "↑", "left": "←", "right": "→", "pgdown": "PgDn", "pgup": "PgUp", "home": "Home", "end": "End",
}

// Names lists the keys that run the action, as they are printed on a keyboard.
func (k Key) Names() []string {
	names := make([]string, len(k.names))
	for i, name := range k.names {
		names[i] = cmp.Or(printedNames[name], name)
	}
	return names
}

// Name is the first of the key's names, with its arrow if it has one.
func (k Key) Name() string {
	names := k.Names()
	if len(names) > 1 && strings.ContainsAny(names[1], "↓↑←→") {
		return names[0] + " " + names[1]
	}
	return names[0]
}

// hint is how a key is offered at the foot of the screen.
type hint struct {
	rank        int
	label, text string
	when        func() bool
}

// Hint offers the key at the foot of the screen. Low ranks come first, and high ones are left out when room is short.
func (k Key) Hint(rank int, text string) Key {
	k.hint.rank, k.hint.text = rank, text
	return k
}

// HintWhen offers the hint only while fits is true.
func (k Key) HintWhen(fits func() bool) Key {
	k.hint.when = fits
	return k
}

// HintLabel names the key differently in its hint, which can then stand for a pair such as j/k.
func (k Key) HintLabel(label string) Key {
	k.hint.label = label
	return k
}

// maxHints keeps the footer short enough to read at a glance, however wide the screen is.
const maxHints = 6

// Hints draws the hints that fit the moment, as far as width allows.
func (m Map) Hints(width int) (line styled.Line) {
	var offered Map
	for i, k := range m {
		// An earlier binding of the same key would take the press.
		if k.hint.text != "" && (k.hint.when == nil || k.hint.when()) && m.findName(k.names[0]) == i {
			offered = append(offered, k)
		}
	}
	slices.SortStableFunc(offered, func(a, b Key) int { return cmp.Compare(a.hint.rank, b.hint.rank) })
	for _, k := range offered[:min(len(offered), maxHints)] {
		label := cmp.Or(k.hint.label, k.names[0])
		item := styled.Line{styled.Strong.Text(" " + label), styled.Quiet.Text(" " + k.hint.text + " ")}
		if line.Width()+item.Width() > width {
			break
		}
		line = append(line, item...)
	}
	return line
}

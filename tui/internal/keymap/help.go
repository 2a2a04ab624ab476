package keymap

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/help"
	"github.com/charmbracelet/bubbles/key"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Section is a titled part of the help screen.
type Section struct {
	Title string
	Keys  Map
}

// Entries returns a binding for each line of help, with the keys that share the line merged into it.
func (s Section) Entries() (entries []key.Binding) {
	for _, k := range s.Keys {
		switch last := len(entries) - 1; {
		case !k.Enabled():
		case k.Help().Desc != "":
			entries = append(entries, k.Binding)
		case last >= 0:
			line := entries[last]
			entries[last].SetKeys(slices.Concat(line.Keys(), k.Keys())...)
			entries[last].SetHelp(strings.TrimSpace(line.Help().Key+" "+k.Help().Key), line.Help().Desc)
		}
	}
	return entries
}

const hintSeparator = "  "

// Hints draws as many of the working keys' hints as fit in width.
func (m Map) Hints(width int) (line styled.Line) {
	const tooNarrow = 5
	if width <= tooNarrow {
		return nil
	}
	hinted := slices.DeleteFunc(slices.Clone(m), func(k Key) bool { return k.hint == "" || !k.works() })
	slices.SortStableFunc(hinted, func(a, b Key) int { return cmp.Compare(a.hintRank, b.hintRank) })
	bindings := make([]key.Binding, len(hinted))
	for i, k := range hinted {
		bindings[i] = key.NewBinding(key.WithKeys(k.Keys()...), key.WithHelp(strings.ReplaceAll(k.Help().Key, " ", "/"), k.hint))
	}
	// Bubbles fits the text and is given no styles, as only Theme.Paint may write escape sequences.
	view := help.Model{Width: width - 2, ShortSeparator: hintSeparator}
	text := view.ShortHelpView(bindings)
	if styled.Width(text) > view.Width {
		// It does not stop after a hint that ends in the last two cells.
		view.Width -= 2
		text = view.ShortHelpView(bindings)
	}
	for item := range strings.SplitSeq(strings.TrimSpace(text), hintSeparator) {
		if label, meaning, found := strings.Cut(item, " "); found {
			line = append(line, styled.Strong.Text(" "+label), styled.Quiet.Text(" "+meaning+" "))
		}
	}
	return line
}

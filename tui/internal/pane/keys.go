package pane

import (
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/view/compare"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/tui/internal/keymap"
)

type keys struct {
	general keymap.Map
	// These act on the content, so they wait while it is being read.
	motions, search, tree keymap.Map
	// all has each of them, working only when it should.
	all keymap.Map
}

func (m *Model) bindKeys() {
	k := &m.keys
	k.general, k.search, k.tree = m.generalKeys(), m.searchKeys(), m.treeKeys()
	k.motions = keymap.Motions(func(by int) { m.reader.move(by) }, func() int { return m.size.Height })
	k.motions[0] = k.motions[0].Hint(7, "scroll").HintLabel("j/k")
	back := keymap.Back(m.back).Hint(0, "back").When(func() bool { return m.focused || m.comparing() })
	k.all = slices.Concat(
		keymap.Map{back}, k.tree.When(m.exploring), k.general, k.motions.When(m.Focused), k.search.When(m.Focused),
	)
}

func (m *Model) generalKeys() keymap.Map {
	hasMarks := func() bool { return len(m.selected.Marked) > 0 }
	canCompareMarks := func() bool { return hasMarks() && len(m.selected.Marked) <= 2 }
	isBrowsing := func() bool { return !m.focused && !hasMarks() }
	turn := func(by detail.Tab) func() tea.Msg { return func() tea.Msg { return m.openTab(m.wanted.tab + by) } }
	toggle := func(by compare.Method) func() tea.Msg { return func() tea.Msg { return m.toggleComparison(by) } }
	keys := keymap.Map{
		keymap.Bind("enter", "focus the detail", m.focus).Hint(11, "detail").HintWhen(isBrowsing),
		keymap.Bind("z", "zoom the detail, or back", m.zoom).Hint(13, "zoom").HintWhen(m.Focused),
		keymap.Bind("tab right", "open the next tab", turn(1)).Hint(12, "view").
			HintWhen(func() bool { return m.focused || isBrowsing() }),
		keymap.Bind("shift+tab left", "open the previous tab", turn(-1)),
	}
	for _, tab := range detail.Tabs() {
		open := func() tea.Msg { return m.openTab(tab) }
		keys = append(keys, keymap.Bind(strconv.Itoa(int(tab)+1), "open the "+tab.String()+" tab", open))
	}
	return append(keys,
		keymap.Bind("d", "compare two rows (diff)", toggle(compare.ByValue)).
			Hint(22, "compare").HintWhen(canCompareMarks),
		keymap.Bind("D", "compare only the shapes", toggle(compare.ByShape)),
	)
}

func (m *Model) searchKeys() keymap.Map {
	isSearching := func() bool { return m.search.wanted.phrase != "" }
	return keymap.Map{
		keymap.Bind("/", "search in the detail", m.askSearch).Hint(6, "search"),
		keymap.Bind("n", "go to the next match", keymap.Do(func() { m.reader.NextMatch(1) })).
			Hint(1, "match").HintLabel("n/N").HintWhen(isSearching),
		keymap.Bind("N", "go to the previous match", keymap.Do(func() { m.reader.NextMatch(-1) })),
	}
}

// treeKeys work without the focus too, but their hints would then crowd out the list's.
func (m *Model) treeKeys() keymap.Map {
	t, do := &m.tree, keymap.Do
	return keymap.Map{
		keymap.Bind("h", "fold this value", do(t.Fold)).Hint(2, "fold").HintLabel("h/l").HintWhen(m.Focused),
		keymap.Bind("l", "unfold or decode this value", do(t.Unfold)),
		keymap.Bind("enter", "open or close this value", do(t.Toggle)).When(m.Focused),
		keymap.Bind("H", "fold everything", do(t.FoldAll)),
		keymap.Bind("L", "unfold everything", do(t.UnfoldAll)),
		keymap.Bind("J", "go to the next sibling", do(t.NextSibling)),
		keymap.Bind("K", "go to the previous sibling", do(t.PreviousSibling)),
		keymap.Bind("v", "copy this value", t.copyValue).Hint(3, "copy").HintWhen(m.Focused),
		keymap.Bind(".", "copy this value's path", t.copyPath).Hint(4, "path").HintWhen(m.Focused),
		keymap.Bind("=", "filter the list by this value", t.filterByValue).Hint(7, "filter").HintWhen(m.Focused),
	}
}

// Keys are the pane's keys.
func (m *Model) Keys() keymap.Map { return m.keys.all }

// Help is the pane's part of the help screen. It leaves out the keys that the list has too.
func (m *Model) Help() []keymap.Section {
	return []keymap.Section{
		{Title: "Detail", Keys: m.keys.general},
		{Title: "Once the detail has the focus", Keys: m.keys.search.When(m.Focused), Where: "in the detail (enter)"},
		{Title: "JSON in the Raw tab", Keys: m.keys.tree.When(m.exploring), Where: "on JSON in the Raw tab (2, enter)"},
	}
}

// Holds reports whether a key must wait, because what it acts on is still being read or searched.
func (m *Model) Holds(key tea.KeyMsg) bool {
	if m.isCurrent() && !m.search.job.running() {
		return false
	}
	forTree := m.wanted.tab == detail.Raw && m.keys.tree.Has(key)
	return forTree || m.focused && (m.keys.motions.Has(key) || m.keys.search.Has(key))
}

// point takes the mouse, whose row 0 is the tabs.
func (m *Model) point(mouse tea.MouseMsg) tea.Msg {
	switch turn := keymap.Wheel(mouse); {
	case turn != 0:
		m.reader.Scroll(turn * keymap.WheelRows)
	case mouse.Y == 0:
		if tab, ok := m.tabAt(mouse.X); ok {
			return m.openTab(tab)
		}
	case m.exploring():
		m.tree.click(mouse.Y-1, m.focused)
		return m.focus()
	default:
		return m.focus()
	}
	return nil
}

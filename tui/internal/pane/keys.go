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
	k, do := &m.keys, keymap.Do
	unfocused := func() bool { return !m.focused }
	k.general = keymap.Map{
		keymap.Bind("enter", "focus it; fill the screen", m.focus).Hint(13, "detail").When(unfocused),
		keymap.Bind("z", "", m.zoom).Hint(50, "zoom"),
		keymap.Bind("tab right", "change tab", func() tea.Msg { return m.openTab(m.wanted.tab + 1) }).Hint(14, "view"),
		keymap.Bind("shift+tab left", "", func() tea.Msg { return m.openTab(m.wanted.tab - 1) }).Label("1-5"),
	}
	for _, tab := range detail.Tabs() {
		k.general = append(k.general, keymap.Bind(strconv.Itoa(int(tab)+1), "", func() tea.Msg { return m.openTab(tab) }).Label(""))
	}
	k.general = append(k.general,
		keymap.Bind("d", "compare; only the shape", func() tea.Msg { return m.toggleComparison(compare.ByValue) }).Hint(31, "diff"),
		keymap.Bind("D", "", func() tea.Msg { return m.toggleComparison(compare.ByShape) }),
	)
	k.motions = keymap.Motions(func(by int) { m.reader.move(by) }, func() int { return m.size.Height })
	k.motions[0] = k.motions[0].Label("j/k").Hint(7, "move")
	k.search = keymap.Map{
		keymap.Bind("/", "search it; next, previous", m.askSearch).Hint(6, "search"),
		keymap.Bind("n", "", do(func() { m.reader.nextMatch(1) })),
		keymap.Bind("N", "", do(func() { m.reader.nextMatch(-1) })),
	}
	k.tree = keymap.Map{
		keymap.Bind("h", "fold, unfold or decode", do(m.tree.Fold)).Label("h l").Hint(2, "fold"),
		keymap.Bind("l", "", do(m.tree.Unfold)).Label(""),
		keymap.Bind("enter", "", do(m.tree.Toggle)).When(m.Focused),
		keymap.Bind("H", "fold all, unfold all", do(m.tree.FoldAll)).Label("H L").Hint(8, "fold all"),
		keymap.Bind("L", "", do(m.tree.UnfoldAll)).Label(""),
		keymap.Bind("J", "next, previous sibling", do(m.tree.NextSibling)),
		keymap.Bind("K", "", do(m.tree.PreviousSibling)),
		keymap.Bind("v", "copy the value; its path", m.tree.copyValue).Hint(3, "value"),
		keymap.Bind(".", "", m.tree.copyPath).Hint(4, "path"),
		keymap.Bind("=", "filter by this value", m.tree.filterByValue).Hint(5, "filter"),
	}
	back := keymap.Bind("esc", "", m.back).Hint(0, "back").When(func() bool { return m.focused || m.comparing() })
	k.all = slices.Concat(keymap.Map{back}, k.general, k.motions.When(m.Focused), k.search.When(m.Focused), k.tree.When(m.exploring))
}

// Keys are the pane's keys.
func (m *Model) Keys() keymap.Map { return m.keys.all }

// Hinted are the keys to offer at the foot of the screen. Those for JSON would crowd out the list's.
func (m *Model) Hinted() keymap.Map {
	if m.focused {
		return m.keys.all
	}
	return m.keys.all[:1+len(m.keys.general)]
}

// Help is the pane's part of the help screen. It leaves out the keys that the list has too.
func (m *Model) Help() []keymap.Section {
	return []keymap.Section{{Title: "Detail", Keys: slices.Concat(m.keys.general, m.keys.search)}, {Title: "JSON in the Raw tab", Keys: m.keys.tree}}
}

// Holds reports whether a key must wait, because what it acts on is still being read or searched.
func (m *Model) Holds(key tea.KeyMsg) bool {
	if m.isCurrent() && !m.search.job.running() {
		return false
	}
	return m.wanted.tab == detail.Raw && m.keys.tree.Has(key) || m.focused && (m.keys.motions.Has(key) || m.keys.search.Has(key))
}

// point takes the mouse, whose row 0 is the tabs.
func (m *Model) point(mouse tea.MouseMsg) tea.Msg {
	switch turn := keymap.Wheel(mouse); {
	case turn != 0:
		m.reader.scroll(turn * keymap.WheelRows)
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

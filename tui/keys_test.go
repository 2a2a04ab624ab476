package tui

import (
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestEveryKeyIsOnOneHelpScreenAt80By24(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	m.Update(letters("?"))
	for _, section := range m.helpSections() {
		for _, entry := range section.Entries() {
			uitest.Shows(t, m.View(), entry.Help().Desc)
		}
	}
}

func TestTheHintsAt80ColumnsSuitTheFocus(t *testing.T) {
	m := modelWith(t, fullConfig(t, uitest.Delivery("a", "{}")), 80, 24)
	m.Update(letters("2"))
	uitest.Shows(t, m.hints().String(), "/ filter", "enter detail", "tab view", "? help", "q quit")
	m.Update(uitest.Key('\r'))
	uitest.Shows(t, m.hints().String(), "esc back", "h/l fold", "v value", ". path", "= filter", "/ search", "? help")
}

// The pane shares some keys with the list on purpose, and takes them while it has the focus.
func TestNoOtherKeyIsBoundTwice(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	shared := strings.Fields("j k down up pgdown pgup ctrl+f ctrl+b ctrl+d ctrl+u g G home end / esc enter")
	shared = append(shared, " ")
	all := m.keys
	for _, c := range m.keyOrder() {
		all = slices.Concat(all, c.Keys())
	}
	bound := map[string]bool{}
	for _, binding := range all {
		for _, name := range binding.Keys() {
			if bound[name] && !slices.Contains(shared, name) {
				t.Errorf("%s is bound twice", name)
			}
			bound[name] = true
		}
	}
}

func TestKeysForATabWaitUntilItIsRead(t *testing.T) {
	m := modelWith(t, fullConfig(t, uitest.Delivery("a", `{"a":1,"b":2}`)), 80, 24)
	useRealTasks(m)
	_, work := m.Update(letters("2zjj"))
	m.Update(work())
	uitest.Shows(t, m.View(), `›   "b": 2`)
}

func TestTheMouseReachesWhatIsUnderIt(t *testing.T) {
	for _, c := range []struct{ width, tabX int }{{80, 13}, {160, 103}} {
		m := modelWith(t, fullConfig(t, uitest.Delivery("a", `{"first":1}`), uitest.Delivery("b", "{}")), c.width, 24)
		click := func(x, y int) { m.Update(tea.MouseMsg{Button: tea.MouseButtonLeft, X: x, Y: y}) }
		lines := strings.Split(m.View(), "\n")
		tabsRow := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "Raw") })
		click(c.tabX, tabsRow)
		click(c.tabX, tabsRow+1)
		uitest.Shows(t, m.View(), "▸  Overview [Raw]")
		click(5, len(m.layout.header)+1)
		uitest.Shows(t, m.View(), "─  Overview [Raw]", `"first": 1`)
		m.Update(letters("a"))
		click(5, len(m.layout.header)+3)
		click(5, len(m.layout.header)+3)
		uitest.Shows(t, m.View(), `action:"b"`)
	}
}

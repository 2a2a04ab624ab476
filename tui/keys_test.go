package tui

import (
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/uitest"
)

func TestHelpShowsEveryKeyWhole(t *testing.T) {
	for _, c := range []struct{ width, height, screens int }{{80, 24, 3}, {120, 40, 1}, {150, 36, 1}} {
		m := modelWith(t, fullConfig(t), c.width, c.height)
		m.Update(letters("?"))
		shown := ""
		for range c.screens {
			shown += strings.Join(strings.Fields(m.View()), " ")
			m.Update(tea.KeyMsg{Type: tea.KeyPgDown})
		}
		for _, section := range m.helpSections() {
			for _, key := range section.Listed() {
				uitest.Shows(t, shown, key.Name()+" "+key.Help())
			}
		}
	}
}

// The list of actions finds a binding by its help.
func TestEveryKeyHasHelpOfItsOwn(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	listed := map[string]bool{}
	for _, section := range m.helpSections() {
		for _, key := range section.Keys {
			if key.Help() == "" || listed[key.Help()] {
				t.Errorf("the help of %s is %q", key.Name(), key.Help())
			}
			listed[key.Help()] = true
		}
	}
	for help := range otherWords {
		if !listed[help] {
			t.Errorf("no key has the help %q", help)
		}
	}
	for _, key := range m.componentKeys[len(m.tasks.Keys()):] {
		if !listed[key.Help()] {
			t.Errorf("%s is not in help", key.Name())
		}
	}
}

func TestAnActionIsFoundByItsWordsOrItsKeyAndRun(t *testing.T) {
	const enter = uitest.Enter
	for keys, want := range map[string]string{
		":failures only" + enter:           "─ signature failures",
		":M" + enter:                       "2 marked",
		":js":                              "▸   Y  copy as JSON",
		":hide" + enter:                    "-by==bot hides",
		":html" + enter:                    "[Raw]",
		":undelivered":                     "▸   r  replay to your app",
		":move up" + enter:                 "▸ 1 ",
		":fold every" + enter:              "That works only on JSON in the Raw tab",
		"2" + enter + ":move down" + enter: "─ .n ─",
		enter + ":filter list" + enter:     "tab completes",
		enter + ":search detail" + enter:   "Search:",
		"/b" + enter + ":clear" + enter:    "─ 2 ─",
	} {
		m := modelWith(t, fullConfig(t, uitest.Delivery("a", "{}"), uitest.Delivery("b", `{"n":1}`)), 80, 24)
		typeKeys(m, keys)
		uitest.Shows(t, m.View(), want)
	}
}

func TestTheHintsAt80ColumnsFitTheMoment(t *testing.T) {
	for keys, want := range map[string]string{
		"":                 "/ filter enter detail tab view r replay w save",
		"!":                "esc clear / filter enter detail tab view",
		"m":                "esc clear / filter r replay w save d compare",
		uitest.Enter:       "esc back / search j/k scroll ]/[ delivery",
		"2" + uitest.Enter: "esc back h/l fold v copy . path / search",
	} {
		m := modelWith(t, fullConfig(t, uitest.Delivery("a", "{}")), 80, 24)
		typeKeys(m, keys)
		if got := uitest.Text([]styled.Line{m.hints()}); got != want+" : actions ? help q quit" {
			t.Errorf("after %q: %s", keys, got)
		}
	}
}

// The pane shares some keys with the list on purpose, and takes them while it has the focus.
func TestNoOtherKeyIsBoundTwice(t *testing.T) {
	m := modelWith(t, fullConfig(t), 80, 24)
	shared := strings.Fields("j k ↓ ↑ PgDn PgUp space ctrl+f ctrl+b ctrl+d ctrl+u g G Home End / esc enter")
	bound := map[string]bool{}
	for _, binding := range slices.Concat(m.keys, m.componentKeys) {
		for _, name := range binding.Names() {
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
		click(5, slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "✓ a ") }))
		uitest.Shows(t, m.View(), "─  Overview [Raw]", `"first": 1`)
		m.Update(letters("a"))
		click(5, len(m.layout.header)+3)
		click(5, len(m.layout.header)+3)
		uitest.Shows(t, m.View(), `action:"b"`)
	}
}

func TestTheMouseIsTakenAgainWhenTheScreenComesBack(t *testing.T) {
	for _, mouse := range []bool{false, true} {
		config := fullConfig(t)
		config.Mouse = mouse
		_, cmd := modelWith(t, config, 80, 24).Update(tea.WindowSizeMsg{Width: 80, Height: 24})
		if taken := cmd != nil && cmd() == tea.EnableMouseCellMotion(); taken != mouse {
			t.Errorf("with Mouse %v, taken is %v", mouse, taken)
		}
	}
}

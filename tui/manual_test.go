package tui

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestTheKeyReferenceIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Keys\n\nThis page is generated from the code. `?` shows it in the monitor. [The monitor](monitor.md) explains the screen, and\n[Reading a payload](reading.md) the keys for JSON. Where a line has two keys, their meanings come in the same order.\n")
	quoted := func(keys []string) string { return strings.ReplaceAll("`"+strings.Join(keys, "` `")+"`", "``", "") }
	for _, group := range modelWith(t, fullConfig(t), 80, 24).helpSections() {
		fmt.Fprintf(&page, "\n## %s\n\n| Keys | Does | Also |\n|---|---|---|\n", group.Title)
		for _, c := range group.Entries() {
			named := strings.Fields(strings.NewReplacer("↓", "down", "↑", "up", "PgDn", "pgdown", "PgUp", "pgup", "1-5", "1 2 3 4 5").Replace(c.Help().Key))
			var others []string
			for _, key := range c.Keys() {
				if !slices.Contains(named, key) {
					others = append(others, strings.ReplaceAll(key, " ", "space"))
				}
			}
			fmt.Fprintf(&page, "| %s | %s | %s |\n", quoted(strings.Fields(c.Help().Key)), c.Help().Desc, quoted(others))
		}
	}
	page.WriteString("\n## Filter keys\n\n[Filters](filters.md) has the rest of the language.\n\n| Key | Tests | Example |\n|---|---|---|\n")
	for _, k := range filter.Keys() {
		fmt.Fprintf(&page, "| `%s` | %s | `%s` |\n", k.Name, k.Meaning, k.Example)
		if _, err := filter.Parse(k.Example); err != nil {
			t.Error(err)
		}
	}
	testkit.Generated(t, "../docs/keys.md", page.String())
}

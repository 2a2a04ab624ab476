package tui

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestTheKeyReferenceIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Keys\n\nThis page is generated from the code. In the monitor, `?` shows it, and `:` runs any " +
		"action by name.\n[The monitor](monitor.md) explains the screen, and [Reading a payload](reading.md) " +
		"the keys for JSON.\n")
	for _, section := range modelWith(t, fullConfig(t), 80, 24).helpSections() {
		fmt.Fprintf(&page, "\n## %s\n\n| Key | Does |\n|---|---|\n", section.Title)
		for _, key := range section.Listed() {
			fmt.Fprintf(&page, "| `%s` | %s |\n", strings.Join(key.Names(), "`, `"), key.Help())
		}
	}
	page.WriteString("\n## Filter keys\n\n[Filters](filters.md) has the rest of the language.\n\n" +
		"| Key | Tests | Example |\n|---|---|---|\n")
	for _, k := range filter.Keys() {
		fmt.Fprintf(&page, "| `%s` | %s | `%s` |\n", k.Name, k.Meaning, k.Example)
		if _, err := filter.Parse(k.Example); err != nil {
			t.Error(err)
		}
	}
	testkit.Generated(t, "../docs/keys.md", page.String())
}

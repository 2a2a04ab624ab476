package tui

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/testkit"
)

const keysIntro = "# Keys\n\nThis page is generated from the code. In the monitor, `?` shows it, and `:` runs any " +
	"action by name.\n[Read deliveries](../read-deliveries.md) explains the screen.\n"

func TestTheKeyReferenceIsCurrent(t *testing.T) {
	config := fullConfig(t)
	config.AllowQuery = func(*delivery.Delivery) (filter.Query, error) { return filter.Query{}, nil }
	config.Allow = func(filter.Query) string { return "" }
	var page strings.Builder
	page.WriteString(keysIntro)
	for _, section := range modelWith(t, config, 80, 24).helpSections() {
		fmt.Fprintf(&page, "\n## %s\n\n| Key | Does |\n|---|---|\n", section.Title)
		for _, key := range section.Listed() {
			fmt.Fprintf(&page, "| `%s` | %s |\n", strings.Join(key.Names(), "`, `"), key.Help())
		}
	}
	testkit.Generated(t, "../docs/reference/keys.md", page.String())
}

func TestTheFilterReferenceIsCurrent(t *testing.T) {
	var table strings.Builder
	table.WriteString("| Key | Tests | Example |\n|---|---|---|\n")
	for _, k := range filter.Keys() {
		fmt.Fprintf(&table, "| `%s` | %s | `%s` |\n", k.Name, k.Meaning, k.Example)
		if _, err := filter.Parse(k.Example); err != nil {
			t.Error(err)
		}
	}
	testkit.GeneratedParts(t, "../docs/reference/filters.md", func(string) string { return table.String() })
}

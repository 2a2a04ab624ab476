package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/cli/project"
	"github.com/fizztap/fizztap/internal/testkit"
)

const commandsIntro = `# Commands

This page is generated from the code, as ` + "`--help`" + ` is. ` +
	"`--config`, `--history` and `--theme`" + ` work with every command.
[Configure and script](../configure-and-script.md) has the exit codes, and how to keep flags in a file.
`

func TestTheCommandReferenceIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString(commandsIntro)
	root := Commands()
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		about := cmd.Long
		if about == "" || cmd.Name() == "completion" {
			about = cmd.Short + "."
		}
		use := strings.TrimSuffix("fizztap "+cmd.Use, " fizztap")
		examples := strings.ReplaceAll("\n"+cmd.Example, "\n  ", "\n")
		fmt.Fprintf(&page, "\n## `%s`\n\n%s\n\n```sh%s\n```\n", use, about, examples)
		if cmd.HasParent() {
			writeFlags(&page, cmd.LocalNonPersistentFlags())
			continue
		}
		for _, g := range flagGroups {
			if flags := g.flags(root); flags.HasFlags() {
				fmt.Fprintf(&page, "\n### %s\n", g.title)
				writeFlags(&page, flags)
			}
		}
	}
	testkit.Generated(t, "../../docs/reference/commands.md", page.String())
}

func writeFlags(page *strings.Builder, flags *pflag.FlagSet) {
	if flags.HasFlags() {
		page.WriteString("\n| Flag | Meaning |\n|---|---|\n")
	}
	flags.VisitAll(func(f *pflag.Flag) {
		value, meaning := pflag.UnquoteUsage(f)
		switch f.DefValue {
		case "", "false", "0", "0s", "[]":
		default:
			meaning += " (default " + f.DefValue + ")"
		}
		name := "--" + f.Name
		if f.Shorthand != "" {
			name = "-" + f.Shorthand + ", " + name
		}
		fmt.Fprintf(page, "| `%s` | %s |\n", strings.TrimSpace(name+" "+value), strings.ReplaceAll(meaning, "*", `\*`))
	})
}

func TestEveryFlagAndCommandHasItsPlace(t *testing.T) {
	root, all := Commands(), everyFlag()
	grouped := func(groups []group, name string) bool {
		return slices.ContainsFunc(groups, func(g group) bool { return slices.Contains(strings.Fields(g.names), name) })
	}
	for _, cmd := range append(root.Commands(), root) {
		if cmd != root && !grouped(commandGroups, cmd.Name()) {
			t.Errorf("add %s to commandGroups, or --help will not show it", cmd.Name())
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			switch {
			case cmd == root && !grouped(flagGroups, f.Name):
				t.Errorf("add --%s to flagGroups, or --help will not show it", f.Name)
			case !project.Decides(f.Name):
				t.Errorf("decide in internal/cli/project/rules.go whether a project's file may set --%s", f.Name)
			case f.Value.Type() != all.Lookup(f.Name).Value.Type():
				t.Errorf("--%s has two types, so one key in a project's file cannot serve both", f.Name)
			}
		})
	}
}

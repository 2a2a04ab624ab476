package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/standin"
)

const commandsIntro = `# Commands

This page is generated from the code, and says what ` + "`--help`" + ` says.
[Scripting](scripting.md) has the exit codes and the JSON.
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
		writeFlags(&page, cmd.LocalNonPersistentFlags())
	}
	page.WriteString("\n## Every command\n")
	writeFlags(&page, root.PersistentFlags())
	standin.Generated(t, "../../docs/commands.md", page.String())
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
		fmt.Fprintf(page, "| `%s` | %s |\n", strings.TrimSpace("--"+f.Name+" "+value), strings.ReplaceAll(meaning, "*", `\*`))
	})
}

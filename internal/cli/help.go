package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A group is a heading in the help, and the names of the commands or flags under it.
type group struct{ title, names string }

var commandGroups = []group{
	{"Read history", "list show diff wait"},
	{"Test your handler", "save send check"},
	{"Other commands", "init pull senders accept clear completion help"},
}

// commonFlags open the monitor's help. Each is also in the full list.
var commonFlags = group{"Flags that most people need (all are listed below)", "demo secret forward tunnel watch listen"}

// flagGroups are for the monitor. The other commands have few enough flags for one list.
var flagGroups = []group{
	{"Getting events", "demo listen watch register catch-up account tunnel public-url"},
	{"Verifying and answering", "secret secret-for env-file public-key allow accept-all answer answer-after"},
	{
		"Forwarding to your app",
		"forward sign-with header keep-host skip-verify forward-all relay resume forward-timeout pass",
	},
	{"What is shown", "filter action board mouse theme"},
	{"For scripts", "json count timeout"},
	{"Files and limits", "config history dir max-body max-history"},
	{"About fizztap", "help version"},
}

func (g group) flags(cmd *cobra.Command) *pflag.FlagSet {
	set := pflag.NewFlagSet(g.title, pflag.ContinueOnError)
	set.SortFlags = false
	for name := range strings.FieldsSeq(g.names) {
		if flag := cmd.Flag(name); flag != nil {
			set.AddFlag(flag)
		}
	}
	return set
}

const helpWidth = 80

func printUsage(cmd *cobra.Command) error {
	var page strings.Builder
	section := func(title, text string) {
		if text != "" {
			page.WriteString("\n" + title + ":\n" + strings.TrimRight(text, "\n") + "\n")
		}
	}
	if cmd.HasParent() {
		section("Usage", "  "+cmd.UseLine())
		section("Examples", cmd.Example)
		section("Commands", commandList(cmd.Commands()))
		section("Flags", cmd.LocalFlags().FlagUsagesWrapped(helpWidth))
		section("Flags for every command", cmd.InheritedFlags().FlagUsagesWrapped(helpWidth))
	} else {
		section("Usage", "  fizztap [flags]\n  fizztap COMMAND, which fizztap help COMMAND explains")
		section(commonFlags.title, commonFlags.flags(cmd).FlagUsagesWrapped(helpWidth))
		section("Examples", cmd.Example)
		for _, g := range commandGroups {
			section(g.title, commandList(g.commands(cmd)))
		}
		for _, g := range flagGroups {
			section(g.title, g.flags(cmd).FlagUsagesWrapped(helpWidth))
		}
	}
	cmd.Print(strings.TrimPrefix(page.String(), "\n"))
	return nil
}

func (g group) commands(root *cobra.Command) (commands []*cobra.Command) {
	for name := range strings.FieldsSeq(g.names) {
		if i := slices.IndexFunc(root.Commands(), func(c *cobra.Command) bool { return c.Name() == name }); i >= 0 {
			commands = append(commands, root.Commands()[i])
		}
	}
	return commands
}

func commandList(commands []*cobra.Command) string {
	var list strings.Builder
	for _, c := range commands {
		fmt.Fprintf(&list, "  %-11s %s\n", c.Name(), c.Short)
	}
	return list.String()
}

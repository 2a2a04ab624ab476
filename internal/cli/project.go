package cli

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/cli/project"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/monitor"
)

// These commands must work beside a file that has a mistake in it.
var needNoProject = []string{"init", "help", "completion", cobra.ShellCompRequestCmd}

// flagsFromProject gives the file's values to the flags that were neither typed nor set by a variable.
func (a *app) flagsFromProject(cmd *cobra.Command) (err error) {
	path := cmp.Or(a.configPath, project.Find())
	if path == "" || path == "none" || slices.Contains(needNoProject, topLevelName(cmd)) {
		return nil
	}
	if a.project, err = project.Load(path, everyFlag()); err != nil {
		return err
	}
	a.senders = a.project.Senders
	defaults := []project.Setting{{Flag: "dir", Values: []string{a.inProject(defaultFixtures)}}}
	var applied []project.Setting
	for _, s := range slices.Concat(defaults, a.project.Settings) {
		flag := cmd.Flags().Lookup(s.Flag)
		if flag == nil || flag.Changed || os.Getenv(variableFor(s.Flag)) != "" || !appliesTo(cmd, s.Flag) {
			continue
		}
		for _, value := range s.Values {
			if err := flag.Value.Set(value); err != nil {
				return err
			}
		}
		applied = append(applied, s)
	}
	// The monitor keeps it on the screen.
	if a.projectWarning = a.project.Warning(applied); a.projectWarning != "" && cmd.HasParent() {
		a.Notice(a.projectWarning)
	}
	return nil
}

// appliesTo reports whether the file's value for a flag is meant for a command.
func appliesTo(cmd *cobra.Command, flag string) bool {
	if demo, _ := cmd.Flags().GetBool("demo"); demo { // the other settings are for the user's real work
		return flag == "theme" || flag == "mouse" || flag == "dir"
	}
	// What the monitor shows must not become what a bare send or save acts on.
	return flag != "filter" || !cmd.HasParent()
}

func topLevelName(cmd *cobra.Command) string {
	for cmd.HasParent() && cmd.Parent().HasParent() {
		cmd = cmd.Parent()
	}
	return cmd.Name()
}

// everyFlag has the flags of all commands, bound to nothing that is in use.
func everyFlag() *pflag.FlagSet {
	all, root := pflag.NewFlagSet("", pflag.ContinueOnError), Commands()
	for _, cmd := range append(root.Commands(), root) {
		all.AddFlagSet(cmd.LocalFlags())
	}
	return all
}

// inProject finds a name in the project's folder, which without a file is the working folder.
func (a *app) inProject(name string) string {
	if a.project == nil {
		return name
	}
	return a.project.Join(name)
}

func (a *app) projectPath() string {
	if a.project == nil {
		return ""
	}
	return a.project.Path
}

// untyped returns what a variable or the file says for a flag that this command does not have.
func (a *app) untyped(flag string) string {
	value := os.Getenv(variableFor(flag))
	if value == "" && a.project != nil {
		return a.project.Get(flag)
	}
	return value
}

// monitorAddress is where send goes by default: a port that FIZZTAP_LISTEN names, or else this history's monitor.
// Projects run side by side, so in one a stopped monitor's address is a better guess than the default.
func (a *app) monitorAddress(ctx context.Context) string {
	listen, err := monitor.ListenAddress(os.Getenv(variableFor("listen")))
	if err != nil || strings.HasSuffix(listen, ":0") {
		if store, err := a.openHistory(history.Read); err == nil {
			defer store.Close()
			address, _ := store.Address(ctx) // without it, the setting will do
			if address != "" && (a.project != nil || store.CheckMonitor() == nil) {
				return address
			}
		}
	}
	return cmp.Or(a.untyped("listen"), monitor.DefaultAddress)
}

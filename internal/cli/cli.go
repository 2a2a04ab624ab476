// Package cli is the command line: it parses flags and prints results, with a file for each command.
package cli

import (
	"context"
	"errors"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/cli/console"
	"github.com/fizztap/fizztap/internal/cli/project"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// The exit codes.
const (
	success    = 0
	failure    = 1
	wrongUsage = 2
)

// errReported is a failure that the command's output has already shown.
var errReported = errors.New("failed")

// app is what every command shares.
type app struct {
	*console.Console
	project        *project.File // nil without a file
	projectWarning string        // names the settings in use that edit or widen
	senders        sender.Table
	configPath     string
	historyPath    string
	themeName      string
	started        bool // the arguments were understood
}

// Run runs one command line and returns its exit code.
func Run(ctx context.Context, c *console.Console, args []string) int {
	a := &app{Console: c}
	root := a.rootCommand()
	root.SetArgs(protectNegations(root, args))
	err := root.ExecuteContext(ctx)
	c.EndProgress()
	_, misused := errors.AsType[usage.Error](err)
	switch {
	case err == nil, errors.Is(err, syscall.EPIPE): // piped into head
		return success
	case errors.Is(err, context.Canceled):
		c.Notice("interrupted before it had finished")
		return failure
	case errors.Is(err, errReported):
		return failure
	case misused || !a.started:
		c.Notice(err.Error())
		return wrongUsage
	}
	c.Notice(err.Error())
	return failure
}

// Commands returns the command tree, for making the manual from it.
func Commands() *cobra.Command { return (&app{Console: &console.Console{}}).rootCommand() }

func (a *app) rootCommand() *cobra.Command {
	root := a.monitorCommand()
	out, errOut := a.Writers()
	root.SetOut(out)
	root.SetErr(errOut)
	root.Version = version()
	root.SetVersionTemplate("fizztap {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage, root.DisableAutoGenTag = true, true, true
	root.Args = unknownCommand
	root.SetFlagErrorFunc(explainFlagError)
	flags := root.PersistentFlags()
	flags.StringVar(&a.configPath, "config", "",
		"the project's `FILE`, or none (default: the nearest "+project.FileName+")")
	flags.StringVar(&a.historyPath, "history", "",
		"the history `FILE` (default: one in your data folder for each project)")
	flags.StringVar(&a.themeName, "theme", "auto",
		"colours for a light or dark background: `NAME` is auto, light or dark")
	complete(root, "theme", fixed("auto", "light", "dark"))
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := flagsFromEnvironment(cmd); err != nil {
			return err
		}
		if err := a.flagsFromProject(cmd); err != nil {
			return err
		}
		if err := a.SetTheme(a.themeName); err != nil {
			return err
		}
		a.started = true
		return nil
	}
	root.AddCommand(
		a.listCommand(), a.showCommand(), a.diffCommand(), a.waitCommand(),
		a.saveCommand(), a.sendCommand(), a.checkCommand(),
		a.pullCommand(), a.sendersCommand(), a.acceptCommand(), a.clearCommand(), a.initCommand(),
	)
	root.SetHelpCommand(helpCommand())
	addCompletionCommand(root)
	root.SetUsageFunc(printUsage)
	return root
}

// confirm lets a step go ahead if --yes was given or the user agrees.
func (a *app) confirm(ctx context.Context, yes bool, consequence string) error {
	switch {
	case yes:
		return nil
	case !a.CanAsk():
		return usage.Errorf("%s: pass --yes to go ahead", consequence)
	case a.Confirm(ctx.Done(), "fizztap: "+consequence+". Go ahead?"):
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return errors.New("nothing was done")
}

// release is set by the release build. Any other build has what Go recorded.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return strings.TrimPrefix(info.Main.Version, "v")
	}
	return "devel"
}

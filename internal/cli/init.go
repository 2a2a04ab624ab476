package cli

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/project"
)

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init",
		Short: "Write a fizztap.toml, to hold this project's settings",
		Long: `Write a fizztap.toml in this folder, with the usual settings as comments. Every
command that you run in or under the folder then uses its settings, and a
history that belongs to this project alone.`,
		Example:           "  fizztap init",
		Args:              needs(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(*cobra.Command, []string) error { return a.initProject() },
	}
}

func (a *app) initProject() error {
	path, outer := cmp.Or(a.configPath, project.FileName), project.Find()
	if path == "none" {
		return usagef("init writes a file, so it cannot take --config none")
	}
	if err := project.Create(path); err != nil {
		return err
	}
	if _, err := os.Stat(a.historyFile()); err == nil && outer == "" && a.historyPath == "" {
		a.Notice("this project starts with an empty history; fizztap list --config none shows your earlier deliveries")
	}
	return a.Println("Wrote " + path + ". Set your handler's address in it, then run fizztap.")
}

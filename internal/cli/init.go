package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/cli/project"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/text/usage"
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
		RunE:              func(cmd *cobra.Command, _ []string) error { return a.initProject(cmd.Context()) },
	}
}

func (a *app) initProject(ctx context.Context) error {
	path, outer := cmp.Or(a.configPath, project.FileName), project.Find()
	if path == "none" {
		return usage.Errorf("init writes a file, so it cannot take --config none")
	}
	if err := project.Create(path); err != nil {
		return err
	}
	if outer == "" && a.historyPath == "" && a.hasDeliveries(ctx) {
		a.Notice("this project starts with an empty history; fizztap list --config none shows your earlier deliveries")
	}
	return a.Println("Wrote " + path + ". Set your handler's address in it, then run fizztap.")
}

func (a *app) hasDeliveries(ctx context.Context) bool {
	store, err := a.openHistory(history.Read)
	if err != nil {
		return false
	}
	defer store.Close()
	newest, _ := store.Newest(ctx) // it only decides whether a hint is given
	return newest > 0
}

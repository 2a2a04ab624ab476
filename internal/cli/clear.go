package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/history"
)

func (a *app) clearCommand() *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "clear [QUERY]",
		Short: "Remove deliveries from history, and give their space back",
		Example: `  fizztap clear is:failed --yes
  fizztap clear -since:7d --yes
  fizztap clear --yes`,
		ValidArgsFunction: completeQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			q, err := parseQuery(args...)
			if err != nil {
				return err
			}
			if len(args) > 0 && q.Empty() { // as from a shell variable that is not set
				return usagef("the query is empty: leave it out to clear everything")
			}
			return a.clear(cmd.Context(), q, yes)
		},
	}
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask first")
	return cmd
}

func (a *app) clear(ctx context.Context, q filter.Query, yes bool) error {
	store, err := a.openHistory(history.Write)
	if errors.Is(err, history.ErrNone) {
		a.Notice(err.Error())
		return nil
	} else if err != nil {
		return err
	}
	defer store.Close()
	seqs, err := a.matchingNumbers(ctx, store, q)
	if err != nil {
		return err
	}
	if len(seqs) > 0 {
		if err := a.confirm(ctx, yes, fmt.Sprintf("this removes %s from %s for good", deliveries(len(seqs)), store.Path())); err != nil {
			return err
		}
	}
	removed, err := store.Clear(ctx, seqs, func(done int) { a.Progress("Removing", done, len(seqs)) })
	return errors.Join(err, a.Println(fmt.Sprintf("Removed %s.", deliveries(removed))))
}

// confirm lets a step go ahead if --yes was given or the user agrees.
func (a *app) confirm(ctx context.Context, yes bool, consequence string) error {
	switch {
	case yes:
		return nil
	case !a.CanAsk():
		return usagef("%s: pass --yes to go ahead", consequence)
	case a.Confirm(ctx.Done(), "fizztap: "+consequence+". Go ahead?"):
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return errors.New("nothing was done")
}

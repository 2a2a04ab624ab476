package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/fizzy/feed"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/usage"
)

const defaultPull = 50

type pullFlags struct {
	last           uint
	since, account string
}

func (a *app) pullCommand() *cobra.Command {
	var f pullFlags
	cmd := &cobra.Command{
		Use:   "pull BOARD...",
		Short: "Store a Fizzy board's past events",
		Long: `Store a Fizzy board's past events, oldest first, from its activity feed. BOARD is
a name, an id, a URL or all. Any member's FIZZY_TOKEN will do. The events are
marked as fetched: Fizzy did not sign them, and they show each card as it is now.
None is forwarded, and none is stored twice.`,
		Example: `  FIZZY_TOKEN=… fizztap pull Brand
  FIZZY_TOKEN=… fizztap pull Brand "Web App" --last 500
  FIZZY_TOKEN=… fizztap pull all --since 7d`,
		Args:              needs(1, math.MaxInt),
		ValidArgsFunction: fixed("all"),
		RunE: func(cmd *cobra.Command, boards []string) error {
			pull, err := f.bounds(cmd.Flags().Changed("last"))
			if err != nil {
				return err
			}
			return a.pull(cmd.Context(), pull, fizzyapi.Selection{Account: f.account, Boards: boards, GivenTo: "pull"})
		},
	}
	cmd.Flags().UintVar(&f.last, "last", 0,
		fmt.Sprintf("only the newest `N`, over all the boards (default %d, or no limit with --since)", defaultPull))
	cmd.Flags().StringVar(&f.since, "since", "", "only events since `WHEN`: an age, a time today, or a date")
	cmd.Flags().StringVar(&f.account, "account", "", "the Fizzy account's `NAME` or slug, if you have several")
	return cmd
}

func (f pullFlags) bounds(lastTyped bool) (feed.Pull, error) {
	pull := feed.Pull{Last: int(min(f.last, math.MaxInt))}
	switch {
	case lastTyped && f.last == 0:
		return pull, usage.Errorf("--last must be 1 or more")
	case f.since != "":
		var ok bool
		if pull.Since, ok = filter.ParseSince(f.since, time.Now()); !ok {
			return pull, usage.Errorf("--since %s is no age or time: write 30m, 2h, 7d, 14:05 or 2026-03-01", f.since)
		}
	case f.last == 0:
		pull.Last = defaultPull
	}
	return pull, nil
}

func (a *app) pull(ctx context.Context, pull feed.Pull, wanted fizzyapi.Selection) (err error) {
	if pull.Client, err = fizzyapi.NewClient(os.Getenv("FIZZY_API_URL"), os.Getenv("FIZZY_TOKEN")); err != nil {
		return err
	}
	if pull.Boards, err = pull.Client.Find(ctx, wanted); err != nil {
		return err
	}
	if pull.History, err = a.openOrStartHistory(); err != nil {
		return err
	}
	defer pull.History.Close()
	pull.Progress = func(p feed.Pulled) {
		if done := p.Stored + p.Known; done > 0 {
			a.Progress("Storing", done, p.Found)
		} else {
			a.Progress("Reading", p.Found, pull.Last)
		}
	}
	pulled, err := pull.Run(ctx)
	if err != nil {
		if pulled.Stored > 0 {
			const note = "stored %d of %d events; the same command stores the rest"
			a.Notice(fmt.Sprintf(note, pulled.Stored, pulled.Found))
		}
		return err
	}
	return a.Println(describePull(pulled, fizzyapi.Summarize(fizzyapi.Names(pull.Boards))))
}

// openOrStartHistory makes the file as a monitor would, and lets go of it, so that one can start meanwhile.
func (a *app) openOrStartHistory() (*history.Store, error) {
	store, err := a.openHistory(history.Write)
	if !errors.Is(err, history.ErrNone) {
		return store, err
	}
	if store, err = a.openHistory(history.Monitor); err != nil {
		return nil, err
	}
	if err := store.Close(); err != nil {
		return nil, err
	}
	return a.openHistory(history.Write)
}

func describePull(p feed.Pulled, boards string) string {
	stored := fmt.Sprintf("Stored %s from %s", english.Plural(p.Stored, "event", ""), boards)
	switch {
	case p.Found == 0:
		return "Found no events on " + boards + "."
	case p.Known > 0:
		stored += fmt.Sprintf("; history already had %d", p.Known)
	}
	if p.Stored == 0 {
		return stored + "."
	}
	return stored + ". To see them: fizztap list sig:fetched"
}

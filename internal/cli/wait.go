package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// The monitor is another process, so wait has to poll.
const waitPoll = 50 * time.Millisecond

const fromNow = -1

type waitFlags struct {
	after   int64
	count   uint
	timeout time.Duration
}

func (a *app) waitCommand() *cobra.Command {
	var f waitFlags
	cmd := &cobra.Command{
		Use:   "wait [QUERY]",
		Short: "Wait beside a running monitor for a delivery, and print it",
		Long: `Wait beside a running monitor for a delivery that matches, and print it as a line
of JSON. A query with app: also waits for your app's answer. It exits 1 on the
timeout, or if no monitor is running. To miss nothing, pass --after with the last
number that you have seen, or 0.`,
		Example: `  fizztap wait action:closed app:200 --after 0 --timeout 30s
  fizztap wait provider:fizzy --after 0 --count 2 --timeout 30s`,
		ValidArgsFunction: completeQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			q, err := parseQuery(args...)
			switch {
			case err != nil:
				return err
			case f.after < 0 || f.timeout < 0:
				return usage.Errorf("--after and --timeout cannot be less than zero")
			case !cmd.Flags().Changed("after") && os.Getenv(variableFor("after")) == "":
				f.after = fromNow
			}
			return a.wait(cmd.Context(), q, f)
		},
	}
	cmd.Flags().Int64Var(&f.after, "after", 0, "start after the delivery with this `NUMBER` (default: from now)")
	cmd.Flags().UintVar(&f.count, "count", 1, "exit 0 after `N` matching deliveries; 0 for no limit")
	cmd.Flags().DurationVar(&f.timeout, "timeout", 0, "exit 1 after this long")
	return cmd
}

func (a *app) wait(ctx context.Context, q filter.Query, f waitFlags) error {
	store, err := a.openHistory(history.Read)
	if errors.Is(err, history.ErrNone) {
		return fmt.Errorf("no monitor is running, and %w", err)
	} else if err != nil {
		return err
	}
	defer store.Close()
	if f.after == fromNow {
		if f.after, err = store.Newest(ctx); err != nil {
			return err
		}
	}
	if store.CheckMonitor() == nil {
		a.Notice(fmt.Sprintf("waiting for deliveries after number %d", f.after))
	}
	return a.printMatches(ctx, store, q, f)
}

func (a *app) printMatches(ctx context.Context, store *history.Store, q filter.Query, f waitFlags) error {
	cursor := store.NewCursor(f.after, waitPoll)
	follower, started, printed := cursor.Follow(q), time.Now(), 0
	for {
		// Both are checked before reading, so that whatever was stored before the end is still printed.
		stopped, expired := store.CheckMonitor(), f.timeout > 0 && time.Since(started) >= f.timeout
		for d, err := range follower.Matches(ctx) {
			if err == nil {
				err = a.printRecord(d)
			}
			if printed++; err != nil || uint(printed) == f.count {
				return err
			}
		}
		switch {
		case stopped != nil:
			return stopped
		case expired:
			return fmt.Errorf("timed out after %v, with %s matching", f.timeout, delivery.Count(printed))
		}
		if err := cursor.Wait(ctx); err != nil {
			return err
		}
	}
}

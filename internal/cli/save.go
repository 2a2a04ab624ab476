package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/export"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/text/usage"
)

const defaultFixtures = "testdata/webhooks"

type saveFlags struct {
	termFlags
	filter, dir string
	redact      bool
}

func (a *app) saveCommand() *cobra.Command {
	var f saveFlags
	cmd := &cobra.Command{
		Use:   "save N... | --filter QUERY",
		Short: "Save deliveries as test fixtures",
		Long: `Save deliveries as test fixtures: the exact body, and a .meta.json file whose
headers are signed with the public secret fizztap-test-secret. Nothing is
overwritten. With --redact it says what it replaced, and what still looks private.`,
		Example: `  fizztap save last
  fizztap save 1 2 --dir test/fixtures/webhooks
  fizztap save --filter 'sig:verified -is:duplicate' --redact`,
		ValidArgsFunction: fixed("last"),
		RunE: func(cmd *cobra.Command, args []string) error {
			query, err := f.addTo(f.filter)
			if err != nil {
				return err
			}
			typed := slices.ContainsFunc([]string{"filter", "action", "board"}, cmd.Flags().Changed)
			if len(args) > 0 && typed || len(args) == 0 && !typed && query == "" {
				return usage.Errorf("give either numbers or --filter, as in fizztap save last")
			}
			f.filter = query
			return a.save(cmd.Context(), args, f)
		},
	}
	cmd.Flags().StringVar(&f.filter, "filter", "", "save every delivery that matches this `QUERY`")
	f.defineTerms(cmd)
	cmd.Flags().StringVar(&f.dir, "dir", defaultFixtures, "the `DIR` to save under")
	cmd.Flags().BoolVar(&f.redact, "redact", false, "replace names, addresses, ids and tokens with stand-ins")
	complete(cmd, "filter", completeQuery)
	return cmd
}

func (a *app) save(ctx context.Context, args []string, f saveFlags) error {
	seqs, err := parseNumbers(args)
	if err != nil {
		return fmt.Errorf("%w; a query goes after --filter", err)
	}
	store, err := a.openHistory(history.Read)
	if err != nil {
		return err
	}
	defer store.Close()
	var missing []error
	if len(args) > 0 {
		seqs, missing = storedNumbers(ctx, store, seqs)
	} else if seqs, err = a.chosenBy(ctx, store, f.filter); err != nil {
		return err
	}
	outcome, err := a.captureFrom(store, f.redact).Save(ctx, f.dir, seqs, export.Watcher{
		Progress: a.Progress,
		Saved:    func(path string) { _ = a.Println(path) }, // saving goes on even if stdout is closed
	})
	if err != nil {
		return err
	}
	failures := slices.Concat(missing, outcome.Failures)
	for _, failure := range failures {
		a.Notice(failure.Error())
	}
	a.notices(outcome.Notices())
	if len(failures) > 0 {
		return errReported
	}
	return nil
}

func storedNumbers(ctx context.Context, store *history.Store, asked []int64) (seqs []int64, missing []error) {
	for _, seq := range asked {
		if stored, err := storedNumber(ctx, store, seq); err != nil {
			missing = append(missing, err)
		} else {
			seqs = append(seqs, stored)
		}
	}
	return seqs, missing
}

func (a *app) captureFrom(store *history.Store, redact bool) export.Source {
	return export.Source{History: store, Senders: a.senders, Redact: redact, Secrets: a.secretsAtHand()}
}

func (a *app) notices(lines []string) {
	for _, line := range lines {
		a.Notice(line)
	}
}

// chosenBy lists the deliveries that match a --filter. It fails if there are none.
func (a *app) chosenBy(ctx context.Context, store *history.Store, query string) ([]int64, error) {
	q, err := parseQuery(query)
	if err != nil {
		return nil, err
	}
	seqs, err := a.matchingNumbers(ctx, store, q)
	if err == nil && len(seqs) == 0 {
		err = fmt.Errorf("no deliveries match %q", query)
	}
	return seqs, err
}

package cli

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/capture"
	"github.com/fizztap/fizztap/internal/history"
)

const defaultFixtures = "testdata/webhooks"

type saveFlags struct {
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
overwritten.`,
		Example: `  fizztap save last
  fizztap save 1 2 --dir test/fixtures/webhooks
  fizztap save --filter 'sig:verified -is:duplicate' --redact`,
		ValidArgsFunction: fixed("last"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if typed := cmd.Flags().Changed("filter"); len(args) > 0 && typed || len(args) == 0 && !typed && f.filter == "" {
				return usagef("give either numbers or --filter, as in fizztap save last")
			}
			return a.save(cmd.Context(), args, f)
		},
	}
	cmd.Flags().StringVar(&f.filter, "filter", "", "save every delivery that matches this `QUERY`")
	cmd.Flags().StringVar(&f.dir, "dir", defaultFixtures, "the `DIR` to save under")
	cmd.Flags().BoolVar(&f.redact, "redact", false, "replace names, addresses, ids and tokens with stand-ins")
	complete(cmd, "filter", completeQuery)
	return cmd
}

func (a *app) save(ctx context.Context, args []string, f saveFlags) error {
	seqs, err := parseNumbers(args)
	if err != nil {
		return err
	}
	store, err := a.openHistory(history.Read)
	if err != nil {
		return err
	}
	defer store.Close()
	if len(args) == 0 {
		if seqs, err = a.chosenBy(ctx, store, f.filter); err != nil {
			return err
		}
	}
	var withAddresses, unverified int
	var outcome error
	for i, seq := range seqs {
		a.Progress("Saving", i, len(seqs))
		d, err := getDelivery(ctx, store, seq)
		var saved capture.Saved
		if err == nil {
			saved, err = capture.Save(d, capture.Options{Dir: f.dir, Redact: f.redact})
		}
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			a.Notice(err.Error())
			outcome = errReported
			continue
		}
		if saved.HasAddresses {
			withAddresses++
		}
		if d.Failed() {
			unverified++
		}
		_ = a.Println(saved.Path) // a reader that has gone is no reason to save fewer
	}
	if withAddresses > 0 {
		a.Notice(english.Plural(withAddresses, "fixture holds", "fixtures hold") + " email addresses: --redact replaces them")
	}
	if unverified > 0 {
		a.Notice(english.Plural(unverified, "fixture is", "fixtures are") + " from a delivery that failed verification, so anyone may have written it")
	}
	return outcome
}

// chosenBy lists the deliveries that a --filter asks for. Having none is a failure.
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

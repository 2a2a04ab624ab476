package cli

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/usage"
	"github.com/fizztap/fizztap/internal/text/wording"
)

var (
	onlyNumbers = regexp.MustCompile(`^(last|[\d\s,#.-])+$`)
	// A short flag, or a long one that other tools have, written with one dash.
	looksLikeFlag = regexp.MustCompile(
		`(?i)^-+(\pL{1,3}|force|quiet|silent|verbose|dry-?run|interactive|recursive)(\d*|=|=[^=].*)$`)
	negatedWord = regexp.MustCompile(`^-\pL[\pL-]*$`)
)

func (a *app) clearCommand() *cobra.Command {
	var yes bool
	cmd := &cobra.Command{
		Use:   "clear [QUERY | N...]",
		Short: "Remove deliveries from history, and give their space back",
		Example: `  fizztap clear last --yes
  fizztap clear is:failed --yes
  fizztap clear -since:7d --yes
  fizztap clear --yes`,
		ValidArgsFunction: completeQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := refuseStrayFlags(args); err != nil {
				return err
			}
			q, err := parseQuery(args...)
			if err != nil {
				return err
			}
			if len(args) > 0 && q.Empty() { // as from a shell variable that is not set
				return usage.Errorf("the query is empty: leave it out to clear everything")
			}
			// A mistyped number must not be read as a query, where it would match any summary that holds those digits.
			numbers, err := parseNumbers(args)
			if err != nil && onlyNumbers.MatchString(q.String()) {
				return err
			}
			return a.withHistory(history.Write, func(store *history.Store) error {
				return a.clear(cmd.Context(), store, q, numbers, yes)
			})
		},
	}
	cmd.Flags().BoolVarP(&yes, "yes", "y", false, "do not ask first")
	return cmd
}

// refuseStrayFlags keeps a mistaken flag from being read as a negated word, which nearly every delivery matches.
func refuseStrayFlags(args []string) error {
	words := strings.Fields(strings.Join(args, " "))
	besideNumber := slices.ContainsFunc(words, func(word string) bool { _, ok := parseNumber(word); return ok })
	for _, word := range words {
		if looksLikeFlag.MatchString(word) || besideNumber && negatedWord.MatchString(word) {
			word, _, _ = strings.Cut(word, "=")
			return usage.Errorf(`unknown flag %s: see fizztap clear --help. `+
				`To clear all that lack that word, write '-"%s"'`, word, strings.TrimLeft(word, "-"))
		}
	}
	return nil
}

func (a *app) clear(ctx context.Context, store *history.Store, q filter.Query, numbers []int64, yes bool) (err error) {
	var seqs []int64
	if len(numbers) > 0 {
		found, missing := storedNumbers(ctx, store, numbers)
		seqs, err = slices.Compact(slices.Sorted(slices.Values(found))), cmp.Or(missing...)
	} else {
		seqs, err = a.matchingNumbers(ctx, store, q)
	}
	if err != nil {
		return err
	}
	if len(seqs) > 0 {
		what := fmt.Sprintf("%s (%s)", delivery.Count(len(seqs)), wording.FirstFew(seqs, 5))
		if err := a.confirm(ctx, yes, "this removes "+what+" from "+store.Path()+" for good"); err != nil {
			return err
		}
	}
	removed, err := store.Clear(ctx, seqs, func(done int) { a.Progress("Removing", done, len(seqs)) })
	return cmp.Or(err, a.Println(fmt.Sprintf("Removed %s.", delivery.Count(removed))))
}

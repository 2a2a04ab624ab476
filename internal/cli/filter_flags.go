package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// termFlags are the flags that each stand for a filter term.
type termFlags struct{ actions, boards []string }

func (f *termFlags) defineTerms(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.actions, "action", nil, "only deliveries whose action holds this `TEXT` (repeatable)")
	cmd.Flags().StringArrayVar(&f.boards, "board", nil, "only deliveries whose board holds this `TEXT` (repeatable)")
	complete(cmd, "action", cobra.NoFileCompletions)
	complete(cmd, "board", cobra.NoFileCompletions)
}

// addTo returns a query's text with the flags' terms added.
func (f termFlags) addTo(query string) (string, error) {
	if slices.Contains(f.actions, "") || slices.Contains(f.boards, "") {
		return "", usage.Errorf("--action and --board need a value, as in --action closed")
	}
	var terms []string
	if len(f.actions) > 0 {
		terms = append(terms, filter.PartTerm("action", f.actions...))
	}
	if len(f.boards) > 0 {
		terms = append(terms, filter.PartTerm("board", f.boards...))
	}
	// The query comes last, so that a quote left open in it cannot take in a term.
	return strings.TrimSpace(strings.Join(append(terms, query), " ")), nil
}

package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/cli/console"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/styled"
)

func (a *app) sendersCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "senders [NAME]",
		Short: "List the senders that fizztap knows, and how each signs",
		Long: `List the senders that fizztap knows, and how each signs. With a NAME, it also
says how that sender is recognised, answered and retried.`,
		Example:           "  fizztap senders\n  fizztap senders twilio\n  fizztap senders --json",
		Args:              needs(0, 1),
		ValidArgsFunction: completeSender,
		RunE:              func(_ *cobra.Command, args []string) error { return a.listSenders(args, asJSON) },
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "write each sender as a line of JSON")
	return cmd
}

// completeSender reads the table only when it is asked, so that no command waits for that at its start.
func completeSender(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return sender.BuiltIn().Names(), cobra.ShellCompDirectiveNoFileComp
}

func sendersByName(senders sender.Table) []sender.Listing {
	byName := func(a, b sender.Listing) int { return cmp.Compare(a.Name, b.Name) }
	return slices.SortedFunc(slices.Values(senders.Listings()), byName)
}

func (a *app) listSenders(names []string, asJSON bool) error {
	entries := sendersByName(a.senders)
	if len(names) > 0 {
		if _, err := a.senders.Lookup(names[0]); err != nil {
			return err
		}
		isOther := func(e sender.Listing) bool { return !strings.EqualFold(e.Name, names[0]) }
		entries = slices.DeleteFunc(entries, isOther)
	}
	switch {
	case asJSON:
		for _, e := range entries {
			if err := console.PrintJSON(a.Console, e); err != nil {
				return err
			}
		}
		return nil
	case len(names) > 0:
		return a.printLabelled(senderFacts(entries[0]))
	}
	rows := make([][2]string, len(entries))
	for i, e := range entries {
		rows[i] = [2]string{e.Name, senderInBrief(e)}
	}
	return a.printLabelled(rows)
}

func senderInBrief(e sender.Listing) string {
	switch {
	case e.Name == sender.Generic:
		return "any other sender: an HMAC of the body, with or without a time, in any header"
	case e.Uncheckable:
		return "signs with keys that fizztap does not fetch, so it is not checked"
	case len(e.Schemes) == 0:
		return "signs nothing"
	}
	scheme := e.Schemes[0]
	algorithm, _, _ := strings.Cut(scheme.Algorithm, " as ")
	if scheme.Signs != "" {
		algorithm += " of " + scheme.Signs
	}
	place, _, _ := strings.Cut(scheme.Place, " or ")
	return algorithm + ", in " + place
}

func senderFacts(e sender.Listing) [][2]string {
	facts := [][2]string{{"sender", e.Title}, {"recognised by", e.Recognised}}
	for _, scheme := range e.Schemes {
		facts = append(facts, [][2]string{
			{"signature", scheme.Algorithm + ", in " + scheme.Place}, {"  signs", signedParts(scheme)},
			{"  time allowed", scheme.Tolerance}, {"  test key", scheme.TestKey},
		}...)
	}
	for _, handshake := range e.Handshakes {
		facts = append(facts, [2]string{"handshake", handshake})
	}
	return append(facts, [][2]string{
		{"action", e.Action}, {"id", e.ID}, {"board", e.Board}, {"actor", e.Actor},
		{"waits", e.Waits}, {"retries", e.Retries},
		{"unconfirmed", strings.Join(e.Unconfirmed, ", ")}, {"note", strings.ReplaceAll(e.Note, "`", "")},
	}...)
}

func signedParts(scheme sender.ListedScheme) string {
	if scheme.CoversBody {
		return scheme.Signs
	}
	return cmp.Or(scheme.Signs, "nothing") + "; the body is not covered"
}

// printLabelled lines up values after their labels, and leaves out those that are empty.
func (a *app) printLabelled(rows [][2]string) error {
	width := 0
	for _, row := range rows {
		width = max(width, len(row[0]))
	}
	var lines []styled.Line
	for _, row := range rows {
		if row[1] != "" {
			label := styled.Line{styled.Strong.Text(row[0])}.Fit(width + 2)
			lines = append(lines, styled.Hang(label, []styled.Line{{styled.Plain(row[1])}}, a.Width())...)
		}
	}
	return a.Print(lines...)
}

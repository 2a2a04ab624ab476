package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/usage"
)

func (a *app) acceptCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "accept N",
		Short: "Trust the key that a handshake offered, and print it",
		Long: `Trust the signing key that delivery N offered, as Asana's and Notion's handshakes
do. The monitor that received it starts to verify that sender with it. The key is
printed as a line for .env, which later runs and your app will need.

Anyone can offer a key, so accept one only if you have just made that webhook.`,
		Example:           "  fizztap accept 3 >> .env",
		Args:              needs(1, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			seqs, err := parseNumbers(args)
			switch {
			case err != nil:
				return err
			case seqs[0] == 0:
				return usage.Errorf("give the handshake's number: by now the last delivery could be a stranger's")
			}
			return a.withDelivery(cmd.Context(), history.Write, seqs[0], a.accept)
		},
	}
}

func (a *app) accept(store *history.Store, d *delivery.Delivery) error {
	key := a.senders.ReadStored(d).OfferedKey()
	if !secret.CanBeOffered(key) {
		return fmt.Errorf("delivery %d offers no new key that can be used: "+
			"give the number of a handshake from Asana or Notion", d.Seq)
	}
	if err := monitor.RecordAcceptance(store, d.Seq); err != nil {
		return err
	}
	a.Notice("accepted for the monitor that received it, if that is still running; later runs need this line in .env")
	line := styled.Line{styled.Plain(secret.VariableFor(d.Sender) + "=" + key)}
	if a.IsAppending() {
		return a.Print(nil, line) // the file may not end in a newline
	}
	return a.Print(line)
}

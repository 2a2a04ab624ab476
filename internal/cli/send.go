package cli

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/send"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/usage"
)

type sendFlags struct {
	secretFlags
	appFlags
	to, provider, filter string
	signWith             secret.Secret
	sets                 []string
	list, yes            bool
	timeout              time.Duration
}

func (a *app) sendCommand() *cobra.Command {
	var f sendFlags
	cmd := &cobra.Command{
		Use:   "send WHAT... | --list",
		Short: "Send samples, fixtures, HAR files or stored deliveries, freshly signed",
		Long: `Send requests, signed afresh in their sender's scheme. WHAT is a sample's name,
a sender's name for all its samples, a fixture or JSON file, a folder of them,
a number from history, or recorded requests: a HAR file, or JSON from fizztap,
GitHub, ngrok or webhook.site. It exits 1 unless every answer is 2xx.

It signs with a secret that you type, else with the sender's secret from the
environment or .env, else with the public secret fizztap-test-secret.`,
		Example: `  fizztap send --list
  fizztap send card_closed --set eventable.title=Hello
  fizztap send fizzy --to localhost:3000/webhooks --secret fizztap-test-secret
  fizztap send testdata/webhooks last --to localhost:3000/webhooks`,
		ValidArgsFunction: completeSample,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 && !cmd.Flags().Changed("filter") {
				f.filter = "" // the monitor's FIZZTAP_FILTER must not add to what was asked for
			}
			var err error
			// FIZZTAP_SIGN_WITH is the app's secret: it is not for the monitor, and a typed secret wins over it.
			typed := cmd.Flags().Changed
			if typed("sign-with") || f.to != "" && !typed("secret") && !typed("secret-for") {
				f.signWith, err = readSignWith(f.signWith.Value, typed("sign-with"))
			} else {
				f.signWith = secret.Secret{}
			}
			switch {
			case err != nil:
				return err
			case f.list:
				return a.listSamples()
			case len(args) == 0 && f.filter == "":
				return usage.Errorf("say what to send, as in fizztap send card_closed; --list names the samples")
			}
			return a.send(cmd.Context(), args, f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.to, "to", "", "the `URL` to send to (default: the monitor)")
	f.defineSecret(cmd, "the `SECRET` to sign with")
	flags.StringVar(&f.signWith.Value, "sign-with", "",
		"sign everything with this `SECRET`, as the monitor's flag does")
	f.defineApp(cmd)
	f.defineKeepHost(cmd)
	flags.StringArrayVar(&f.sets, "set", nil, "change one value in the JSON, as `PATH=VALUE` (repeatable)")
	flags.StringVar(&f.provider, "provider", "", "send a JSON file that has no meta file as this sender (`NAME`)")
	flags.StringVar(&f.filter, "filter", "", "send every stored delivery that matches this `QUERY`")
	flags.BoolVar(&f.list, "list", false, "list the samples")
	flags.BoolVarP(&f.yes, "yes", "y", false, "sign a stored delivery even if it was not verified")
	flags.DurationVar(&f.timeout, "forward-timeout", forward.DefaultTimeout, "how long to wait for each answer")
	complete(cmd, "provider", completeSender)
	complete(cmd, "filter", completeQuery)
	return cmd
}

func completeSample(_ *cobra.Command, _ []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	for _, name := range fixtures.Samples() {
		names = append(names, name)
		if typed != "" {
			names = append(names, path.Base(name))
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, typed) })
	// With no name left, the shell offers files.
	return names, cobra.ShellCompDirectiveDefault
}

func (a *app) listSamples() error {
	var lines []styled.Line
	for _, name := range fixtures.Samples() {
		m, err := send.Sample(a.senders, name)
		if err != nil {
			return err
		}
		summary := styled.Quiet.Text(m.Describe(nil).Summary)
		lines = append(lines, append(styled.Line{styled.Plain(name)}.Fit(42), summary))
	}
	return a.Print(lines...)
}

func (a *app) send(ctx context.Context, args []string, f sendFlags) error {
	batch, err := a.newBatch(ctx, f)
	if err != nil {
		return err
	}
	var store *history.Store
	if f.filter != "" || slices.ContainsFunc(args, func(arg string) bool { _, ok := parseNumber(arg); return ok }) {
		if store, err = a.openHistory(history.Write); err != nil {
			return err
		}
		defer store.Close()
	}
	for _, arg := range send.WithoutRepeats(args) {
		if seq, isNumber := parseNumber(arg); !isNumber {
			err = batch.Add(arg)
		} else if seq, err = storedNumber(ctx, store, seq); err == nil {
			err = batch.AddStored(ctx, store, filter.Query{}, seq)
		}
		if err != nil {
			return err
		}
	}
	if f.filter != "" {
		seqs, err := a.chosenBy(ctx, store, f.filter)
		if err == nil {
			q, _ := filter.Parse(f.filter) // chosenBy has read it
			err = batch.AddStored(ctx, store, q, seqs...)
		}
		if err != nil {
			return err
		}
	}
	return a.sendAll(ctx, batch, f.to == "")
}

func (a *app) newBatch(ctx context.Context, f sendFlags) (*send.Batch, error) {
	for _, set := range f.sets {
		if name, _, ok := jsonpath.CutAssignment(set); !ok || name == "" {
			return nil, usage.Errorf("--set %s needs the form PATH=VALUE, as in eventable.title=Hello", set)
		}
	}
	if _, err := a.senders.Lookup(cmp.Or(f.provider, sender.Generic)); err != nil {
		return nil, err
	}
	signer, err := a.newSigner(f.secretFlags)
	if err != nil {
		return nil, err
	}
	signer.With = f.signWith
	if f.to == "" {
		f.to = a.monitorAddress(ctx)
	}
	batch := &send.Batch{
		Signer: signer, Timeout: f.timeout, As: f.provider, Sets: f.sets, Notify: a.Notice,
		Confirm: func(consequence string) error { return a.confirm(ctx, f.yes, consequence) },
	}
	batch.Target, err = f.target(f.to, a.senders, batch.Signer.All)
	return batch, err
}

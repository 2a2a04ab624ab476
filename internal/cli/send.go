package cli

import (
	"context"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/styled"
)

type sendFlags struct {
	secretFlags
	appFlags
	to, provider, filter string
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
a HAR file, or a number from history. It exits 1 unless every answer is 2xx.

It signs with --secret, else with a secret from the environment or .env, else
with the public secret fizztap-test-secret.`,
		Example: `  fizztap send --list
  fizztap send card_closed --set eventable.title=Hello
  fizztap send fizzy --to localhost:3000/webhooks --secret fizztap-test-secret
  fizztap send testdata/webhooks last --to localhost:3000/webhooks`,
		ValidArgsFunction: completeSample,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 && !cmd.Flags().Changed("filter") {
				f.filter = "" // the monitor's FIZZTAP_FILTER must not add to what was asked for
			}
			switch {
			case f.list:
				return a.listSamples()
			case len(args) == 0 && f.filter == "":
				return usagef("say what to send, as in fizztap send card_closed; --list names the samples")
			}
			return a.send(cmd.Context(), args, f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.to, "to", "", "the `URL` to send to (default: the monitor)")
	f.defineSecret(cmd, "the `SECRET` to sign with")
	f.defineHeader(cmd)
	f.defineKeepHost(cmd)
	f.defineSkipVerify(cmd)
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
	// With no name left, the shell offers files.
	return slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, typed) }), cobra.ShellCompDirectiveDefault
}

func (a *app) listSamples() error {
	var lines []styled.Line
	for _, name := range fixtures.Samples() {
		m, err := sampleMessage(name)
		if err != nil {
			return err
		}
		lines = append(lines, append(styled.Line{styled.Plain(name)}.Fit(42), styled.Quiet.Text(m.Describe(nil).Summary)))
	}
	return a.Print(lines...)
}

// sending is one run of send.
type sending struct {
	*app
	flags  sendFlags
	target forward.Target
	signer forward.Signer
	stored *forward.App // nil until history is needed
	added  []string     // the paths that --set has been seen to add
}

func (a *app) send(ctx context.Context, args []string, f sendFlags) (err error) {
	s := &sending{app: a, flags: f}
	for _, set := range f.sets {
		if name, _, ok := strings.Cut(set, "="); !ok || name == "" {
			return usagef("--set %s needs the form PATH=VALUE, as in eventable.title=Hello", set)
		}
	}
	found, err := a.loadSecrets(f.secretFlags, a.Notice)
	if err != nil {
		return err
	}
	s.signer = found.signer()
	if f.to == "" {
		f.to = a.monitorAddress(ctx)
	}
	if s.target, err = f.target(f.to, s.signer.All); err != nil {
		return err
	}
	defer func() {
		if s.stored != nil {
			s.stored.History.Close()
		}
	}()
	// Everything is found first, so that a mistake in the last name sends nothing.
	items, err := s.gather(ctx, args)
	if err != nil {
		return err
	}
	return s.sendAll(ctx, items)
}

// edit applies each --set.
func (s *sending) edit(m *sender.Message) (_ *sender.Message, err error) {
	for _, set := range s.flags.sets {
		name, value, _ := strings.Cut(set, "=")
		if !m.Has(name) && !slices.Contains(s.added, name) {
			s.added = append(s.added, name)
			s.Notice("--set adds " + name + ", which the body does not have")
		}
		if m, err = m.Set(name, value); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (s *sending) signAndSend(ctx context.Context, m *sender.Message) (forward.Result, error) {
	m, err := s.edit(m)
	if err != nil {
		return forward.Result{}, err
	}
	request, source, err := s.signer.SignAfresh(s.target.Prepare(m), "")
	if err != nil {
		return forward.Result{}, err
	}
	result := s.target.Send(ctx, request, s.flags.timeout)
	result.SignedWith = source
	return result, nil
}

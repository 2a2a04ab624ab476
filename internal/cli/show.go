package cli

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export"
	"github.com/fizztap/fizztap/internal/export/snippet"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/usage"
	"github.com/fizztap/fizztap/internal/view/detail"
)

type showFlags struct {
	appFlags
	body, json, curl, redact bool
	as, to                   string
	format                   snippet.Format // what --as names
}

func (a *app) showCommand() *cobra.Command {
	var f showFlags
	cmd := &cobra.Command{
		Use:   "show N",
		Short: "Show one delivery, and why its signature passed or failed",
		Long:  "Show one delivery, and why its signature passed or failed. N is its number, or last.",
		Example: `  fizztap show last
  fizztap show 1 --body > payload.json
  fizztap show 1 --as python --redact
  fizztap show 1 --curl --to localhost:3000/webhooks`,
		Args:              needs(1, 1),
		ValidArgsFunction: fixed("last"),
		RunE: func(cmd *cobra.Command, args []string) error {
			seqs, err := parseNumbers(args)
			if err != nil {
				return err
			}
			if err := f.chooseFormat(cmd.Flags().Changed); err != nil {
				return err
			}
			show := func(store *history.Store, d *delivery.Delivery) error { return a.show(cmd.Context(), store, d, f) }
			return a.withDelivery(cmd.Context(), history.Read, seqs[0], show)
		},
	}
	cmd.Flags().BoolVar(&f.body, "body", false, "write only the body: exact to a pipe or file, escaped on a terminal")
	cmd.Flags().BoolVar(&f.json, "json", false, "write it as a line of JSON")
	cmd.Flags().BoolVar(&f.curl, "curl", false, "write a shell command that sends it again, byte for byte")
	cmd.Flags().StringVar(&f.as, "as", "",
		"write it as indented JSON or as code for a test (`FORMAT`: "+strings.Join(snippet.Names(), ", ")+")")
	cmd.Flags().BoolVar(&f.redact, "redact", false,
		"with --as or --body, replace names, addresses, ids and tokens with stand-ins")
	complete(cmd, "as", fixed(snippet.Names()...))
	cmd.Flags().StringVar(&f.to, "to", "", "the `URL` that the curl command sends to (default: the monitor)")
	f.defineApp(cmd)
	f.defineKeepHost(cmd)
	return cmd
}

// chooseFormat picks at most one output format. A flag that was typed wins over one from the environment.
func (f *showFlags) chooseFormat(typed func(flag string) bool) (err error) {
	forms := map[string]*bool{"body": &f.body, "json": &f.json, "curl": &f.curl, "as": new(f.as != "" || typed("as"))}
	anyTyped, chosen := slices.ContainsFunc(slices.Collect(maps.Keys(forms)), typed), 0
	for flag, on := range forms {
		*on = *on && (typed(flag) || !anyTyped)
		if *on {
			chosen++
		}
	}
	switch {
	case chosen > 1:
		return usage.Errorf("choose one of --body, --json, --curl and --as")
	case *forms["as"]:
		if f.format, err = snippet.ParseFormat(f.as); err != nil {
			return usage.Errorf("--as: %w", err)
		}
	case !typed("redact"):
		f.redact = false // FIZZTAP_REDACT is for save, and must not change the bytes that --body gives a script
	case f.redact && !f.body:
		return usage.Errorf("--redact needs --as or --body, as in fizztap show last --as json --redact")
	}
	return nil
}

func (a *app) show(ctx context.Context, store *history.Store, d *delivery.Delivery, f showFlags) error {
	switch err := d.CheckBodyKept(); {
	case err != nil && (f.body || f.curl):
		return err
	case f.format != "" || f.redact:
		return a.printForTest(ctx, a.captureFrom(store, f.redact), d, f.format)
	case f.body:
		return a.PrintBody(d.Body)
	case f.json:
		return a.printRecord(d)
	case f.curl:
		return a.printCurl(ctx, store, d, f)
	}
	view := detail.View{Delivery: d, History: store, Senders: a.senders, Width: a.Width()}
	lines := view.Lines(ctx, detail.Overview)
	tabs := []detail.Tab{detail.Signature}
	if len(d.Forwards) > 0 {
		tabs = append(tabs, detail.App)
	}
	for _, tab := range tabs {
		lines = append(lines, nil, styled.Line{styled.Style{Color: styled.Accent, Bold: true}.Text(tab.String())})
		lines = append(lines, view.Lines(ctx, tab)...)
	}
	return a.Print(lines...)
}

// printForTest writes a delivery in a format. If the format is empty, it writes the body.
func (a *app) printForTest(
	ctx context.Context, source export.Source, d *delivery.Delivery, format snippet.Format,
) error {
	text, report, err := source.Text(ctx, d, format)
	if err == nil {
		err = a.PrintBody(text)
	}
	if err == nil && source.Redact {
		a.notices(report.Lines())
	}
	return err
}

// printCurl never takes the address from the request's Host, which its sender chose.
func (a *app) printCurl(ctx context.Context, store *history.Store, d *delivery.Delivery, f showFlags) error {
	listening, err := store.Address(ctx)
	if err != nil {
		return err
	}
	target, err := f.target(cmp.Or(f.to, listening, monitor.DefaultAddress), a.senders, nil)
	if err != nil {
		return err
	}
	var lines []styled.Line
	for line := range strings.SplitSeq(target.Curl(d.Request), "\n") {
		lines = append(lines, styled.Line{styled.Plain(line)})
	}
	return a.Print(lines...)
}

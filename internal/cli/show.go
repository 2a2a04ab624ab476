package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/styled"
)

type showFlags struct {
	appFlags
	body, json, curl bool
	to               string
}

func (a *app) showCommand() *cobra.Command {
	var f showFlags
	cmd := &cobra.Command{
		Use:   "show N",
		Short: "Show one delivery, and why its signature passed or failed",
		Long:  "Show one delivery, and why its signature passed or failed. N is its number, or last.",
		Example: `  fizztap show last
  fizztap show 1 --body > payload.json
  fizztap show 1 --curl --to localhost:3000/webhooks`,
		Args:              needs(1, 1),
		ValidArgsFunction: fixed("last"),
		RunE: func(cmd *cobra.Command, args []string) error {
			seqs, err := parseNumbers(args)
			if err != nil {
				return err
			}
			// A form that was typed wins over one from the environment.
			if typed := cmd.Flags().Changed; typed("body") || typed("json") || typed("curl") {
				f.body, f.json, f.curl = f.body && typed("body"), f.json && typed("json"), f.curl && typed("curl")
			}
			if f.body && f.json || f.body && f.curl || f.json && f.curl {
				return usagef("choose one of --body, --json and --curl")
			}
			return a.show(cmd.Context(), seqs[0], f)
		},
	}
	cmd.Flags().BoolVar(&f.body, "body", false, "write only the body: exact to a pipe or file, escaped on a terminal")
	cmd.Flags().BoolVar(&f.json, "json", false, "write it as a line of JSON")
	cmd.Flags().BoolVar(&f.curl, "curl", false, "write a shell command that sends it again, byte for byte")
	cmd.Flags().StringVar(&f.to, "to", "", "the `URL` that the curl command sends to (default: the monitor)")
	f.defineHeader(cmd)
	f.defineKeepHost(cmd)
	f.defineSkipVerify(cmd)
	return cmd
}

func (a *app) show(ctx context.Context, seq int64, f showFlags) error {
	store, err := a.openHistory(history.Read)
	if err != nil {
		return err
	}
	defer store.Close()
	d, err := getDelivery(ctx, store, seq)
	if err == nil && (f.body || f.curl) {
		err = d.CheckBodyKept()
	}
	switch {
	case err != nil:
		return err
	case f.body:
		return a.PrintBody(d.Body)
	case f.json:
		return a.printRecord(d)
	case f.curl:
		return a.printCurl(ctx, store, d, f)
	}
	view := detail.View{Delivery: d, History: store, Width: a.Width()}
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

// printCurl never takes the address from the request's Host, which its sender chose.
func (a *app) printCurl(ctx context.Context, store *history.Store, d *delivery.Delivery, f showFlags) error {
	listening, err := store.Address(ctx)
	if err != nil {
		return err
	}
	target, err := f.target(cmp.Or(f.to, listening, monitor.DefaultAddress), nil)
	if err != nil {
		return err
	}
	var lines []styled.Line
	for line := range strings.SplitSeq(target.Curl(d.Request), "\n") {
		lines = append(lines, styled.Line{styled.Plain(line)})
	}
	return a.Print(lines...)
}

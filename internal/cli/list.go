package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/export/har"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/usage"
	"github.com/fizztap/fizztap/internal/view/detail"
)

type listFlags struct {
	termFlags
	json, har bool
	last      uint
}

func (a *app) listCommand() *cobra.Command {
	var f listFlags
	cmd := &cobra.Command{
		Use:   "list [QUERY]",
		Short: "List stored deliveries, oldest first",
		Example: `  fizztap list
  fizztap list action:closed,reopened since:2h
  fizztap list 'board:"Web App"' -is:failed --last 5 --json
  fizztap list --har > webhooks.har`,
		ValidArgsFunction: completeQuery,
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := f.addTo(strings.Join(args, " "))
			if err != nil {
				return err
			}
			q, err := parseQuery(text)
			if err != nil {
				return err
			}
			// A format that was typed wins over one from the environment.
			if typed := cmd.Flags().Changed; typed("json") || typed("har") {
				f.json, f.har = f.json && typed("json"), f.har && typed("har")
			}
			switch {
			case f.json && f.har:
				return usage.Errorf("choose one of --json and --har")
			case f.har:
				return a.listArchive(cmd.Context(), q, f)
			case f.json:
				return a.list(cmd.Context(), q, f, delivery.Whole, a.printRecord)
			}
			return a.list(cmd.Context(), q, f, delivery.Described, a.printRow)
		},
	}
	f.defineTerms(cmd)
	cmd.Flags().BoolVar(&f.json, "json", false, "write each delivery as a line of JSON")
	cmd.Flags().BoolVar(&f.har, "har", false, "write an HTTP Archive (HAR 1.2), with credentials masked")
	cmd.Flags().UintVar(&f.last, "last", 0, "only the newest `N` that match")
	return cmd
}

// list writes every match, or with --last only the newest few.
func (a *app) list(
	ctx context.Context, q filter.Query, f listFlags, depth delivery.Depth, write func(*delivery.Delivery) error,
) error {
	return a.withHistory(history.Read, func(store *history.Store) error {
		after, err := a.beforeLast(ctx, store, q, f.last)
		if err != nil {
			return err
		}
		var listed uint
		for d, err := range a.matching(ctx, store, q, history.Span{After: after}, depth) {
			if err == nil {
				err = write(d)
			}
			if listed++; err != nil || listed == f.last {
				return err
			}
		}
		if listed == 0 && !f.json {
			a.Notice("no deliveries match")
		}
		return nil
	})
}

// listArchive writes a whole archive even when there is nothing to put in it.
func (a *app) listArchive(ctx context.Context, q filter.Query, f listFlags) error {
	out, _ := a.Writers()
	archive, secrets := har.NewWriter(out, a.senders, version()), a.secretsAtHand()
	err := a.list(ctx, q, f, delivery.Whole, func(d *delivery.Delivery) error {
		secret.Conceal(&d.Request, secrets)
		return archive.Write(d)
	})
	if err != nil {
		return err
	}
	return archive.Close()
}

// beforeLast finds where the newest n matches begin.
func (a *app) beforeLast(ctx context.Context, store *history.Store, q filter.Query, n uint) (after int64, err error) {
	if n == 0 {
		return 0, nil
	}
	for d, err := range a.matching(ctx, store, q, history.Span{NewestFirst: true}, delivery.RowOnly) {
		if err != nil {
			return 0, err
		}
		n--
		if n == 0 {
			return d.Seq - 1, nil
		}
	}
	return 0, nil
}

func (a *app) printRow(d *delivery.Delivery) error {
	muted := styled.Quiet
	column := func(width int, span styled.Span) styled.Line {
		line := styled.Line{span, styled.Plain("  ")}
		return line.Fit(max(width+2, line.Width())) // padded, never cut, so that it can be searched
	}
	mark, style := detail.Mark(d.Verdict)
	line := slices.Concat(
		styled.Line{muted.Text(fmt.Sprintf("%5d  %s  ", d.Seq, d.ReceivedAt.Local().Format(time.DateTime)))},
		column(11, style.Text(mark+" "+cmp.Or(string(d.Verdict), "too large"))),
		column(len("card_sent_back_to_triage"), styled.Plain(cmp.Or(d.Action, "("+d.Sender+")"))),
		column(8, muted.Text(d.Board)),
	)
	if d.DuplicateOf != 0 {
		line = append(line, styled.Warning.Text(fmt.Sprintf("[duplicate of delivery %d] ", d.DuplicateOf)))
	}
	if d.Outdated {
		line = append(line, styled.Warning.Text("[outdated] "))
	}
	if d.Reason != "" {
		line = append(line, style.Text("["+string(d.Reason)+"] "))
	}
	if text, style := detail.AppMark(d.App); text != "" {
		line = append(line, style.Text("[app "+text+"] "))
	}
	return a.Print(append(line, styled.Plain(d.Summary)))
}

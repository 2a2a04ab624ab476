package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/cli/console"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/export/fixturefile"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/text/usage"
	"github.com/fizztap/fizztap/internal/view/compare"
)

type diffFlags struct{ shape, json bool }

func (a *app) diffCommand() *cobra.Command {
	var f diffFlags
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Show how two bodies differ",
		Long: `Show how two bodies differ: JSON by path, forms by field, other text by line.
A and B are each a delivery's number, last, or a file. The exit code is 0 if they
are the same, 1 if they differ, and 2 if one of them cannot be read.`,
		Example: `  fizztap diff 1 2
  fizztap diff 1 last --json
  fizztap diff testdata/webhooks/fizzy/card_closed.json last --shape`,
		Args: needs(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error { return a.diff(cmd.Context(), args, f) },
	}
	cmd.Flags().BoolVar(&f.shape, "shape", false, "compare only keys and types")
	cmd.Flags().BoolVar(&f.json, "json", false, "write the result as a line of JSON")
	return cmd
}

func (a *app) diff(ctx context.Context, args []string, f diffFlags) (err error) {
	var sides [2]delivery.Request
	for i, arg := range args {
		if seq, isNumber := parseNumber(arg); isNumber {
			err = a.withDelivery(ctx, history.Read, seq, func(_ *history.Store, d *delivery.Delivery) error {
				sides[i] = d.Request
				return d.CheckBodyKept()
			})
		} else {
			sides[i], err = a.requestInFile(arg)
		}
		if err != nil {
			return usage.Error{Err: err} // a script must not take this for a difference
		}
	}
	differences := compare.Values
	if f.shape {
		differences = compare.Shapes
	}
	result := differences(sides[0], sides[1])
	if f.json {
		err = console.PrintJSON(a.Console, result)
	} else {
		err = a.Print(result.Lines(a.Width())...)
	}
	// The exit code holds even if the reader has gone, as with diff | head.
	if !result.Same && (err == nil || errors.Is(err, syscall.EPIPE)) {
		return errReported
	}
	return err
}

// requestInFile reads a fixture, or else any file as a body.
func (a *app) requestInFile(path string) (delivery.Request, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return delivery.Request{}, fmt.Errorf("%q is not a file or a delivery's number: "+
			"give a path, a number from fizztap list, or last", path)
	case err != nil:
		return delivery.Request{}, err
	case info.IsDir():
		return delivery.Request{}, fmt.Errorf("%s is a folder: name one file in it", path)
	}
	_, err = os.Stat(strings.TrimSuffix(path, filepath.Ext(path)) + fixturefile.MetaSuffix)
	if err == nil || strings.HasSuffix(path, fixturefile.MetaSuffix) {
		f, err := fixturefile.Load(a.senders, os.ReadFile, path)
		return delivery.Request{Header: f.Header, Body: f.Body}, err
	}
	body, err := os.ReadFile(path)
	if payload.Decode(nil, body).Guessed {
		a.Notice(path + " is not UTF-8, so its letters may be misread: save it as UTF-8")
	}
	return delivery.Request{Body: body}, err
}

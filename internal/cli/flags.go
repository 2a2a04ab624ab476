package cli

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/usage"
)

// appFlags shape each request to the user's app. Every command that sends one shares them.
type appFlags struct {
	headers              []string
	keepHost, skipVerify bool
}

func (f *appFlags) defineApp(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.skipVerify, "skip-verify", false, "accept any certificate from your app")
	cmd.Flags().StringArrayVar(&f.headers, "header", nil,
		"set a header for your app, as `'NAME: VALUE'`; an empty value removes it (repeatable)")
}

func (f *appFlags) defineKeepHost(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.keepHost, "keep-host", false, "pass on the public Host, and the proxy headers that name it")
}

func (f *appFlags) options() (forward.Options, error) {
	header, err := forward.ParseHeaders(f.headers)
	if err != nil {
		return forward.Options{}, usage.Errorf("--header: %w", err)
	}
	return forward.Options{Header: header, KeepHost: f.keepHost, SkipVerify: f.skipVerify}, nil
}

// target reads the address that a command sends to. secrets may be nil.
func (f *appFlags) target(
	address string, senders sender.Table, secrets func() []secret.Secret,
) (forward.Target, error) {
	target, err := forward.ParseTarget(address)
	if err != nil {
		return target, usage.Error{Err: err}
	}
	options, err := f.options()
	options.ByHand, options.Senders, options.Secrets = true, senders, secrets
	return target.With(options), err
}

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

// byteSize is a flag such as 25MiB.
type byteSize int64

func (s *byteSize) String() string {
	return strings.Replace(strings.ReplaceAll(humanize.IBytes(uint64(*s)), " ", ""), ".0", "", 1)
}
func (s *byteSize) Type() string { return "size" }

func (s *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size == 0 || size > math.MaxInt64/4 {
		return errors.New("write a size such as 500KB, 25MiB or 4GiB")
	}
	*s = byteSize(size)
	return nil
}

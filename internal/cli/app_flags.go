package cli

import (
	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/forward"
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

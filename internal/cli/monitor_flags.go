package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/payload"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/tunnel"
)

type monitorFlags struct {
	secretFlags
	listen, filter, dir        string
	demo, json, acceptAll      bool
	count                      uint
	timeout, forwardTimeout    time.Duration
	forwards, register         []string
	signWith                   string
	tunnel, publicURL, account string
	maxBody, maxHistory        byteSize

	// What check makes of the above.
	query  filter.Query
	routes []forward.Route
}

func (a *app) monitorCommand() *cobra.Command {
	f := monitorFlags{maxBody: 25 << 20, maxHistory: byteSize(history.DefaultLimits().Size)}
	cmd := &cobra.Command{
		Use:   "fizztap",
		Short: "Watch webhooks arrive, verified, in your terminal",
		Long: `Watch webhooks arrive, verified, in your terminal. With no command, fizztap runs
the monitor: a UI on a terminal, and otherwise one line of JSON a delivery.

Secrets also come from any variable whose name ends in WEBHOOK_SECRET or
SIGNING_SECRET, in the environment or in .env. Any flag can be set as a
variable, such as FIZZTAP_LISTEN for --listen.`,
		Example: `  fizztap --demo
  fizztap --secret fizztap-test-secret --forward localhost:3000/webhooks
  fizztap --demo --json --filter action:closed --count 1 --timeout 30s
  FIZZY_TOKEN=… fizztap --register Brand`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := f.check(cmd.Flags().Changed); err != nil {
				return usageError{err}
			}
			return a.monitor(cmd.Context(), &f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.demo, "demo", false, "play made-up Fizzy events, with a throwaway history")
	flags.StringVar(&f.listen, "listen", "", "the `ADDR` or port to listen on; port 0 picks one (default "+defaultAddress+")")
	f.define(cmd, "a `SECRET` to verify with (repeatable)")
	flags.BoolVar(&f.acceptAll, "accept-all", false, "answer 200 whatever the verdict")
	flags.StringVar(&f.filter, "filter", "", "show only what matches this `QUERY`")
	flags.BoolVar(&f.json, "json", false, "write lines of JSON, even on a terminal")
	flags.UintVar(&f.count, "count", 0, "exit 0 after `N` matching deliveries; implies --json")
	flags.DurationVar(&f.timeout, "timeout", 0, "exit 1 after this long; implies --json")
	flags.StringArrayVar(&f.forwards, "forward", nil, "pass accepted deliveries on to `'URL [QUERY]'` (repeatable)")
	flags.StringVar(&f.signWith, "sign-with", "", "re-sign verified deliveries for your app with this `SECRET`")
	flags.DurationVar(&f.forwardTimeout, "forward-timeout", forward.DefaultTimeout, "how long to wait for your app's answer")
	flags.StringVar(&f.tunnel, "tunnel", "", "get a public URL through this `KIND`: "+strings.Join(tunnel.Kinds(), ", ")+" or ssh://HOST")
	flags.StringVar(&f.publicURL, "public-url", "", "the public `URL` of a tunnel that you run, or one that prints none")
	flags.StringArrayVar(&f.register, "register", nil, "keep a webhook on this Fizzy `BOARD`, or all, using FIZZY_TOKEN (repeatable)")
	flags.StringVar(&f.account, "account", "", "the Fizzy account's `NAME` or slug, if you have several")
	flags.StringVar(&f.dir, "dir", defaultFixtures, "the `DIR` that the w key saves under")
	flags.Var(&f.maxBody, "max-body", "refuse a body over this `SIZE`")
	flags.Var(&f.maxHistory, "max-history", "refuse deliveries once history is this `SIZE`")
	complete(cmd, "tunnel", fixed(append(tunnel.Kinds(), "ssh://")...))
	complete(cmd, "filter", completeQuery)
	return cmd
}

// check finds every mistake that needs no file or network, before anything is opened.
func (f *monitorFlags) check(typed func(flag string) bool) (err error) {
	if f.demo {
		if slices.ContainsFunc([]string{"tunnel", "public-url", "register", "secret"}, typed) {
			return errors.New("--demo uses a public secret and no network, so it takes no --secret, --tunnel, --public-url or --register")
		}
		f.tunnel, f.publicURL, f.register = "", "", nil
		// What the environment holds is for the user's real work.
		if !typed("forward") {
			f.forwards = nil
		}
		if !typed("sign-with") {
			f.signWith = ""
		}
	}
	switch {
	case typed("sign-with") && (secret.Secret{Value: f.signWith}).Trimmed() == "":
		return errors.New("--sign-with is empty: give it the secret that your app verifies with")
	case f.timeout < 0 || f.forwardTimeout <= 0:
		return errors.New("a timeout must be more than zero, as in 30s")
	case f.maxBody > payload.MaxSize:
		return errors.New("--max-body can be 512MiB at most")
	}
	if f.listen != "" {
		if f.listen, err = listenAddress(f.listen); err != nil {
			return err
		}
	}
	if f.query, err = filter.Parse(f.filter); err != nil {
		return err
	}
	for _, text := range f.forwards {
		route, err := forward.ParseRoute(text)
		if err != nil {
			return fmt.Errorf("--forward: %w", err)
		}
		f.routes = append(f.routes, route)
	}
	return f.checkExposure()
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

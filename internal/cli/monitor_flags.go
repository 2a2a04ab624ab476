package cli

import (
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/usage"
	"github.com/fizztap/fizztap/tunnel"
)

// monitorFlags fill in the monitor's Config. The other fields need checking first, or concern only the output.
type monitorFlags struct {
	monitor.Config
	secretFlags
	appFlags
	termFlags
	forwards, passes, publicKeys, allows []string

	filter, dir string
	query       filter.Query
	public      []secret.PublicKey
	json, mouse bool
	count       uint
	timeout     time.Duration
}

func (a *app) monitorCommand() *cobra.Command {
	f := monitorFlags{Config: monitor.Config{MaxBody: monitor.DefaultMaxBody, MaxHistory: history.DefaultLimits().Size}}
	cmd := &cobra.Command{
		Use:   "fizztap",
		Short: "Watch webhooks arrive, verified, in your terminal",
		Long: `Watch webhooks arrive, verified, in your terminal. With no command, fizztap runs
the monitor: a UI on a terminal, and otherwise one JSON line per delivery.

Secrets also come from any variable whose name ends in WEBHOOK_SECRET or
SIGNING_SECRET, in the environment or in a .env file. Any flag can be set as a
variable, such as FIZZTAP_LISTEN for --listen, and most can go in fizztap.toml.`,
		Example: `  fizztap --demo
  fizztap --secret fizztap-test-secret --forward localhost:3000/webhooks
  fizztap --demo --json --filter action:closed --count 1 --timeout 30s
  FIZZY_TOKEN=… fizztap --watch Brand
  FIZZY_TOKEN=… fizztap --register Brand --catch-up`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := f.check(cmd.Flags().Changed); err != nil {
				return usage.Error{Err: err}
			}
			return a.monitor(cmd.Context(), &f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.Demo, "demo", false, "play made-up Fizzy events, with a throwaway history")
	flags.StringVar(&f.Listen, "listen", "",
		"the `ADDR` or port to listen on; port 0 picks one (default "+monitor.DefaultAddress+")")
	f.defineSecret(cmd, "a `SECRET` to verify with (repeatable)")
	flags.BoolVar(&f.AcceptAll, "accept-all", false, "answer 200 whatever the verdict")
	f.defineSenderFlags(cmd)
	flags.StringVar(&f.filter, "filter", "", "show only what matches this `QUERY`")
	f.defineTerms(cmd)
	flags.BoolVar(&f.mouse, "mouse", false, "use the wheel and clicks in the UI, at the cost of selecting text")
	flags.BoolVar(&f.json, "json", false, "write lines of JSON, even on a terminal")
	flags.UintVar(&f.count, "count", 0, "exit 0 after `N` matching deliveries; implies --json")
	flags.DurationVar(&f.timeout, "timeout", 0, "exit 1 after this long; implies --json")
	flags.StringArrayVar(&f.forwards, "forward", nil, "pass accepted deliveries on to `'URL [QUERY]'` (repeatable)")
	flags.StringVar(&f.Forward.SignWith, "sign-with", "", "re-sign verified deliveries for your app with this `SECRET`")
	f.defineApp(cmd)
	f.defineKeepHost(cmd)
	flags.BoolVar(&f.Forward.All, "forward-all", false,
		"also forward what failed verification, as it came; implies --accept-all")
	flags.BoolVar(&f.Forward.Relay, "relay", false, "give the sender your app's own answer")
	flags.BoolVar(&f.Forward.Resume, "resume", false, "send each target what earlier runs left waiting for it")
	flags.DurationVar(&f.Forward.Timeout, "forward-timeout", forward.DefaultTimeout,
		"how long to wait for your app's answer")
	flags.StringArrayVar(&f.passes, "pass", nil,
		"open this `URL` of your app to the internet, with all under it, as for an OAuth callback (repeatable)")
	flags.StringVar(&f.Tunnel, "tunnel", "",
		"get a public URL through this `KIND`: "+strings.Join(tunnel.Kinds(), ", ")+", ngrok:DOMAIN or ssh://HOST")
	flags.StringVar(&f.PublicURL, "public-url", "",
		"the public `URL` of a tunnel that you run, or one that prints none")
	flags.StringArrayVar(&f.Fizzy.Watch, "watch", nil,
		"read this Fizzy `BOARD`'s events, or all, with no tunnel, using FIZZY_TOKEN (repeatable)")
	flags.StringArrayVar(&f.Fizzy.Register, "register", nil,
		"keep a webhook on this Fizzy `BOARD`, or all, using FIZZY_TOKEN (repeatable)")
	flags.BoolVar(&f.Fizzy.CatchUp, "catch-up", false,
		"with --watch or --register, also fetch the events that were missed")
	flags.StringVar(&f.Fizzy.Account, "account", "", "the Fizzy account's `NAME` or slug, if you have several")
	flags.StringVar(&f.dir, "dir", defaultFixtures, "the `DIR` that the w key saves under")
	flags.Var((*byteSize)(&f.MaxBody), "max-body", "refuse a body over this `SIZE`")
	flags.Var((*byteSize)(&f.MaxHistory), "max-history", "refuse deliveries once history is this `SIZE`")
	complete(cmd, "tunnel", fixed(append(tunnel.Kinds(), "ngrok:", "ssh://")...))
	complete(cmd, "filter", completeQuery)
	return cmd
}

func (f *monitorFlags) defineSenderFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.publicKeys, "public-key", nil,
		"an Ed25519 or ECDSA public `KEY` to verify with (repeatable)")
	flags.StringArrayVar(&f.allows, "allow", nil,
		"accept what matches this `QUERY` unchecked, unless its sender has a secret of its own (repeatable)")
	complete(cmd, "allow", completeQuery)
	flags.IntVar(&f.Answer, "answer", 0,
		"answer accepted deliveries with this `STATUS`, to provoke retries; they are still stored")
	flags.DurationVar(&f.AnswerAfter, "answer-after", 0, "wait this long before answering an accepted delivery")
}

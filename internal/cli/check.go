package cli

import (
	"context"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/cli/console"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/check"
	"github.com/fizztap/fizztap/internal/forward/send"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/usage"
)

type checkFlags struct {
	secretFlags
	appFlags
	provider  string
	with      []string
	json, yes bool
}

func (a *app) checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check [URL]",
		Short: "Test your handler against what its sender requires",
		Long: `Test your handler against what its sender requires: that it accepts every event
and refuses every forgery, in time. It sends made-up events, and exits 1 if a
check fails. The secret comes from --secret, the environment or .env. Without a
URL, it checks the handler that the project's file forwards to.`,
		Example: `  fizztap check localhost:3000/webhooks --secret fizztap-test-secret
  fizztap check localhost:3000/webhooks --secret fizztap-test-secret --with testdata/webhooks
  fizztap check localhost:3000/stripe --provider stripe --secret fizztap-test-secret --json`,
		Args:              needs(0, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 && a.project != nil {
				args = a.project.Targets()
			}
			if len(args) != 1 {
				return usage.Errorf("give the handler's URL, as in fizztap check localhost:3000/webhooks")
			}
			return a.check(cmd.Context(), args[0], f)
		},
	}
	f.defineSecret(cmd, "the `SECRET` that the handler verifies with")
	f.defineApp(cmd)
	cmd.Flags().StringVar(&f.provider, "provider", sender.Fizzy, "the sender to act as (`NAME`)")
	cmd.Flags().StringArrayVar(&f.with, "with", nil, "also send your own fixtures, from this `DIR` (repeatable)")
	cmd.Flags().BoolVar(&f.json, "json", false, "write each check as a line of JSON")
	cmd.Flags().BoolVarP(&f.yes, "yes", "y", false, "send to a host that is not this machine")
	complete(cmd, "provider", completeSender)
	return cmd
}

func (a *app) check(ctx context.Context, url string, f checkFlags) error {
	samples, err := send.Samples(a.senders, f.provider)
	if err != nil {
		return err
	}
	signer, err := a.newSigner(f.secretFlags)
	if err != nil {
		return err
	}
	target, err := f.target(url, a.senders, signer.All)
	if err != nil {
		return err
	}
	plan := check.Plan{Samples: samples}
	for _, dir := range f.with {
		if err := plan.AddOwn(dir, target, a.Notice); err != nil {
			return err
		}
	}
	if plan.Secret, err = a.secretToCheckWith(signer, samples[0]); err != nil {
		return err
	}
	if !target.IsLoopback() {
		risk := target.String() + " is not on this machine, and check sends it made-up events that it may act on"
		if err := a.confirm(ctx, f.yes, risk); err != nil {
			return err
		}
	}
	findings, err := check.Run(ctx, target, plan, func(done, all int) { a.Progress("Checking", done, all) })
	if err != nil {
		return err
	}
	if f.json {
		for _, finding := range findings {
			_ = console.PrintJSON(a.Console, finding) // the exit code gives the result, even if stdout is closed
		}
	} else {
		_ = a.Print(findingsTable(findings, a.Width())...) // likewise
	}
	if slices.ContainsFunc(findings, func(f check.Finding) bool { return f.Grade != check.Pass }) {
		return errReported
	}
	return nil
}

func (a *app) secretToCheckWith(signer forward.Signer, sample *sender.Message) (string, error) {
	from := sample.Sender
	chosen, err := signer.Choose(sample, nil)
	switch {
	case err != nil:
		return "", usage.Error{Err: err}
	case sample.NeedsPrivateKey():
		a.Notice("only " + from.Title + " has its private key, so the handler must verify with the public test key: " +
			sample.TestSecret())
		return sample.TestSecret(), nil
	case from.Declared.Uncheckable:
		a.Notice("only " + from.Title + " can sign these, so a handler that verifies will rightly refuse them")
		return "", nil
	case chosen.Value != "":
		return chosen.Trimmed(), nil
	case sample.Signing().Scheme == "":
		return "", nil
	}
	return "", usage.Errorf("check needs the secret that the handler verifies with: pass --secret, or set %s",
		secret.VariableFor(from.Name))
}

// findingsTable gives each fix once, under a number, since one mistake fails many checks.
func findingsTable(findings []check.Finding, width int) (lines []styled.Line) {
	styles := map[check.Grade]styled.Style{
		check.Pass:    {Color: styled.Good},
		check.Fail:    {Color: styled.Bad, Bold: true},
		check.Skipped: {Color: styled.Muted},
	}
	const longestAligned = 60 // a fixture's long path must not push every answer off the screen
	counts, nameWidth := map[check.Grade]int{}, 0
	for _, f := range findings {
		counts[f.Grade]++
		nameWidth = max(nameWidth, min(utf8.RuneCountInString(f.Check), longestAligned))
	}
	var fixes []string
	for _, f := range findings {
		got := styled.Line{styled.Quiet.Text(f.Got)}
		if f.Fix != "" {
			if !slices.Contains(fixes, f.Fix) {
				fixes = append(fixes, f.Fix)
			}
			got = append(got, styled.Plain(fmt.Sprintf(" [%d]", slices.Index(fixes, f.Fix)+1)))
		}
		grade := styles[f.Grade].Text(string(f.Grade))
		name := styled.Line{grade, styled.Plain(fmt.Sprintf("  %-*s  ", nameWidth, f.Check))}
		lines = append(lines, styled.Hang(name, []styled.Line{got}, width)...)
	}
	if len(fixes) > 0 {
		lines = append(lines, nil, styled.Line{styled.Style{Bold: true}.Text("How to fix")})
	}
	for i, fix := range fixes {
		number := styled.Line{styled.Plain(fmt.Sprintf("[%d] ", i+1))}
		lines = append(lines, styled.Hang(number, []styled.Line{{styled.Plain(fix)}}, width)...)
	}
	total := fmt.Sprintf("%d passed, %d failed", counts[check.Pass], counts[check.Fail])
	if n := counts[check.Skipped]; n > 0 {
		total += fmt.Sprintf(", %d skipped", n)
	}
	return append(lines, nil, styled.Line{styled.Plain(total)})
}

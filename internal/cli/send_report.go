package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/forward/send"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/richtext"
)

func (a *app) sendAll(ctx context.Context, batch *send.Batch, toMonitor bool) error {
	items := batch.Items
	nameWidth, failed, advice := 0, 0, ""
	for _, it := range items {
		nameWidth = max(nameWidth, styled.Line{styled.Plain(it.Name)}.Width())
	}
	for i, it := range items {
		a.Progress("Sending", i, len(items))
		result, err := it.Send(ctx)
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			result = forward.Result{}
			result.Error = err.Error()
		}
		mark, excerpt := styled.Success.Text("✓ "), styled.Line{}
		if result.Failed() {
			failed++
			mark, excerpt = styled.Style{Color: styled.Bad, Bold: true}.Text("✗ "), startOfAnswer(result.Outcome)
			advice = cmp.Or(advice, adviceFor(result))
		}
		name := styled.Line{styled.Plain(it.Name)}.Fit(nameWidth + 2)
		outcome := styled.Line{styled.Plain(result.String())}
		if result.NewAction != "" {
			outcome = append(outcome, styled.Warning.Text(", sent as "+result.NewAction))
		}
		// Sending goes on even if stdout is closed, so that the exit code covers every item.
		_ = a.Print(slices.Concat(styled.Line{mark}, name, outcome, excerpt))
	}
	if failed == 0 {
		if toMonitor {
			a.Notice(fmt.Sprintf("sent to the monitor at %s; pass --to URL to see your app's own answer", batch.Target))
		}
		return nil
	}
	a.Notice(fmt.Sprintf("%d of %d got no 2xx answer from %s%s", failed, len(items), batch.Target, advice))
	return errReported
}

// adviceFor ends the summary. It repeats an error, as stdout may not be watched.
func adviceFor(result forward.Result) string {
	switch cause := cmp.Or(result.Cause, appanswer.Cause(result.Outcome)); {
	case result.Error != "":
		return "; " + result.Error
	case cause != "" && result.Resigned && result.RefusesSignature():
		return "; fizztap used " + result.SignedWith + ". Likely cause: " + cause
	case cause != "":
		return ". Likely cause: " + cause
	case !result.RefusesSignature():
		return ""
	case result.SignedWith == forward.TestKeyPair:
		return "; only the sender has its private key, so verify with the test key that fizztap senders NAME shows"
	case result.SignedWith == "--secret":
		return "; check that --secret is the one that it verifies with"
	}
	used := cmp.Or(result.SignedWith, "the signature that it came with")
	return "; fizztap used " + used + ", so pass --secret if it wants another"
}

func startOfAnswer(o delivery.Outcome) styled.Line {
	const enough = 100
	body := appanswer.Read(o)
	text := body.Text
	if body.Kind == payload.HTML {
		text = styled.Theme{}.Paint(richtext.HTML(text, "", 0)...)
	}
	text = strings.Join(strings.Fields(text), " ")
	if text == "" {
		return nil
	}
	return styled.Line{styled.Quiet.Text("  " + text)}.Truncate(enough)
}

// Package check tests a handler against what its sender requires.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/appanswer"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// Grade is how one check came out.
type Grade string

// The grades.
const (
	Pass    Grade = "pass"
	Fail    Grade = "fail"
	Skipped Grade = "skip"
)

// Finding is one check of a handler.
type Finding struct {
	Check  string `json:"check"`
	Grade  Grade  `json:"result"`
	Status int    `json:"status,omitempty"`
	Got    string `json:"got"`
	Fix    string `json:"fix,omitempty"`
}

// Plan is what a handler is checked with.
type Plan struct {
	Samples []*sender.Message // at least one, and all of one sender
	Own     []Named           // the user's fixtures, which are sent with their bodies as they are
	Secret  string
}

// Named is a message and what to list it as.
type Named struct {
	Name    string
	Message *sender.Message
}

// Run tests a handler against what the sender of the samples requires.
func Run(ctx context.Context, to forward.Target, plan Plan, progress func(done, all int)) ([]Finding, error) {
	probes, from := probesFor(plan), plan.Samples[0].Sender
	silences := 0
	for i, p := range probes {
		progress(i, len(probes))
		if silences == 2 {
			break // the handler is down or hung, and each further probe would only wait
		}
		if err := p.run(ctx, to, from.Timeout); err != nil {
			return nil, err
		}
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case i == 0 && strings.HasPrefix(p.result.Error, "connection refused"):
			return nil, errors.New(p.result.Error + "; start the handler, or check the URL")
		case i == 0 && p.result.Status == 0 && !p.timedOut(from):
			return nil, errors.New(p.result.Error) // with no answer at all, there is nothing to grade
		case p.result.Status == 0:
			silences++
		default:
			silences = 0
		}
	}
	findings := append(judge(probes), judgeTime(probes, from))
	if from.Name == sender.Fizzy {
		findings = append(findings, judgeSize(probes))
	}
	return append(findings, judgeRedirects(probes, from)), nil
}

func judge(probes []*probe) []Finding {
	someAccepted, rawBodyRefused := false, false
	for _, p := range probes {
		someAccepted = someAccepted || !p.forged && p.passed()
		rawBodyRefused = rawBodyRefused || p.fix == fixRawBody && p.refused()
	}
	findings := make([]Finding, len(probes))
	for i, p := range probes {
		f := Finding{Check: p.name, Grade: Fail, Status: p.result.Status, Got: p.result.String()}
		switch status := p.result.Status; {
		case p.result.SentAt.IsZero(), p.result.Unsent:
			f.Grade, f.Got = Skipped, "not tried: the handler had stopped answering"
		case p.passed() && p.forged && !someAccepted:
			f.Grade, f.Got = Skipped, f.Got+", but good requests failed too"
		case p.passed():
			f.Grade = Pass
		case status >= 300 && status < 400:
			f.Fix = fixRedirect
		case p.forged && (status == 0 || status >= 500):
			f.Fix = cmp.Or(p.crashFix, fixCrashOnForgery)
		case p.forged:
			f.Fix = p.fix
		case !someAccepted && (status == http.StatusNotFound || status == http.StatusMethodNotAllowed):
			f.Fix = fixNoRoute
		case !someAccepted && appanswer.Cause(p.result.Outcome) != "":
			f.Fix = nothingGotThrough + "Likely cause: " + appanswer.Cause(p.result.Outcome) + "."
		case !someAccepted && p.refused():
			f.Fix = fixForAllRefused(p)
		case rawBodyRefused && p.refused() && status != http.StatusRequestEntityTooLarge &&
			slices.ContainsFunc(p.messages, changesWhenReserialised):
			f.Fix = fixRawBody
		default:
			f.Fix = p.fix
		}
		findings[i] = f
	}
	return findings
}

func fixForAllRefused(p *probe) string {
	m := p.messages[0]
	switch {
	case m.NeedsPrivateKey():
		return nothingGotThrough + "Give the handler the public test key, " + m.TestSecret() + "."
	case p.signedURL != "":
		return fixAllRefused + " The signature covers the URL, here " + p.signedURL +
			": the handler must verify that one."
	}
	return fixAllRefused
}

func judgeTime(probes []*probe, from *sender.Sender) Finding {
	var slowest time.Duration
	for _, p := range probes {
		for _, r := range p.results {
			slowest = max(slowest, r.Took)
		}
	}
	name := fmt.Sprintf("answers within %v", from.Timeout)
	f := Finding{Check: name, Grade: Pass, Got: "slowest " + wording.Took(slowest)}
	if slices.ContainsFunc(probes, func(p *probe) bool { return p.timedOut(from) }) {
		f.Grade, f.Got = Fail, "no answer in time"
		f.Fix = fmt.Sprintf("Answer first, and do the work in a background job: %s stops waiting after %v.",
			from.Title, from.Timeout)
	}
	return f
}

func judgeRedirects(probes []*probe, from *sender.Sender) Finding {
	f := Finding{Check: "does not redirect", Grade: Pass, Got: "no redirect"}
	for _, p := range probes {
		if status := p.result.Status; status >= 300 && status < 400 {
			f.Grade, f.Status, f.Fix = Fail, status, fixRedirect
			f.Got = fmt.Sprintf("%d to %s, which %s counts as a failure",
				status, p.result.Header.Get("Location"), from.Title)
			break
		}
	}
	return f
}

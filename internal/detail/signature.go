package detail

import (
	"fmt"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/styled"
)

func (p *page) signature() {
	d, s := p.Delivery, p.message.Signing()
	p.line(p.verdict()...)
	switch {
	case d.Verdict == delivery.Fetched:
		p.text(styled.Normal, "This is not a webhook: fizztap read it from Fizzy's activity feed with your token, so Fizzy did not sign it.")
		p.text(styled.Normal, "Its card is as it was when fetched, not when the event happened. It goes to your app signed with --sign-with, or else your first secret.")
		return
	case d.Verdict == delivery.Unchecked:
		p.text(styled.Normal, "No secret was set when it arrived. Press s in the monitor to add one and check it now.")
	case d.Detail != "":
		p.text(styled.Normal, d.Detail)
	}
	if d.Verdict == delivery.Verified && d.Status >= 400 {
		p.text(styled.Warning, fmt.Sprintf("It was answered %d, and verified later with a secret that was added.", d.Status))
	}
	if d.Verdict == "" || d.Provider == "generic" && len(s.Received) == 0 {
		return // there is no scheme to describe
	}
	var t table
	t.add("scheme", styled.Normal.Text(fmt.Sprintf("%s: %s, in %s", p.message.Profile().Name, s.Scheme, s.Header)))
	t.add("signed", styled.Normal.Text(s.Signed))
	if s.Timed {
		t.add("", styled.Quiet.Text("that is, "+s.Template))
	}
	p.compareValues(&t, s)
	if !s.Time.IsZero() {
		t.add("timestamp", localTime(s.Time), styled.Quiet.Text(", "+provider.Age(d.ReceivedAt.Sub(s.Time))+" on arrival"+limitOnAge(s)))
	}
	p.gap()
	p.table(t)
}

func (p *page) compareValues(t *table, s provider.Signing) {
	d := p.Delivery
	received := styled.Normal.Text(delivery.Readable(strings.Join(s.Received, ", ")))
	switch {
	case len(s.Received) == 0:
		received = styled.Quiet.Text("nothing")
	case delivery.IsCredential(s.Header):
		received = styled.Quiet.Text(delivery.Masked)
	}
	t.add("received", received)
	if d.Source != "" {
		t.add("expected", styled.Success.Text("the same"))
	}
	for _, e := range d.Expected {
		t.add("expected", styled.Normal.Text(e.Value))
		t.add("", styled.Quiet.Text("with the secret from "+e.Source))
	}
}

func limitOnAge(s provider.Signing) string {
	switch {
	case !s.Timed:
		return "; not signed, so not checked"
	case s.Tolerance == 0:
		return "; no limit is documented"
	}
	return fmt.Sprintf("; the limit is %.0f s", s.Tolerance.Seconds())
}

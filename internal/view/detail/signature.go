package detail

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/signature"
	"github.com/fizztap/fizztap/internal/text/styled"
)

func (p *page) signature() {
	d, s := p.Delivery, p.message.Signing()
	p.line(p.verdict()...)
	p.explainVerdict(s)
	if d.Verdict != delivery.Fetched {
		p.scheme(s)
	}
	if p.Secrets == nil {
		return
	}
	if summary, _ := p.Secrets.Summary(); summary != "" {
		p.gap()
		p.text(styled.Quiet, "The monitor now has the "+summary+".")
	}
}

func (p *page) explainVerdict(s signature.Signing) {
	d := p.Delivery
	switch {
	case d.Verdict == delivery.Fetched:
		p.text(styled.Normal, "This is not a webhook: fizztap read it from Fizzy's activity feed with your token, "+
			"so Fizzy did not sign it.")
		p.text(styled.Normal, "Its card is as it was when fetched, not when the event happened. "+
			"It goes to your app signed with --sign-with, or else your secret for Fizzy.")
	case d.Detail != "":
		p.text(styled.Normal, d.Detail)
	case d.Verdict == delivery.Unchecked && p.message.Sender.Declared.Uncheckable:
		p.text(styled.Normal, p.message.Sender.WhyUnchecked()+".")
	case d.Verdict == delivery.Unchecked && s.Kind.IsPublic():
		p.text(styled.Normal, "No key was set when it arrived. Pass the sender's public key with --public-key.")
	case d.Verdict == delivery.Unchecked:
		p.text(styled.Normal, "No secret was set when it arrived. Press s in the monitor to add one and check it now.")
	}
	if d.Owner != "" && d.Owner != d.Sender {
		p.text(styled.Warning, fmt.Sprintf("That secret is %s's. It was tried because this sender has none of its own.",
			p.Senders.Named(d.Owner).Title))
	}
	relayed := slices.ContainsFunc(d.Forwards, func(f delivery.Forward) bool { return f.Kind == delivery.OnArrival })
	if d.Verdict == delivery.Verified && d.Status >= 400 && !d.AnswerChosen && !relayed {
		p.text(styled.Warning,
			fmt.Sprintf("It was answered %d, and verified later with a secret that was added.", d.Status))
	}
}

func (p *page) scheme(s signature.Signing) {
	d := p.Delivery
	if d.Verdict == "" || s.Scheme == "" || len(s.Received) == 0 && (d.Probe || d.Sender == sender.Generic) {
		return // there is no scheme to describe
	}
	p.limitsOfProof(s)
	var t table
	t.add("scheme", styled.Normal.Text(fmt.Sprintf("%s: %s, in %s", p.message.Sender.Name, s.Scheme, s.Place)))
	if s.Signed != "" {
		t.add("signed", styled.Normal.Text(s.Signed))
	}
	if strings.Count(s.Template, "<") > 1 {
		t.add("", styled.Quiet.Text("that is, "+s.Template))
	}
	p.compareValues(&t, s)
	if !s.Time.IsZero() {
		age := signature.Age(d.ReceivedAt.Sub(s.Time)) + " on arrival"
		t.add("timestamp", localTime(s.Time), styled.Quiet.Text(", "+age+limitOnAge(s)))
	}
	p.gap()
	p.table(t)
}

// limitsOfProof says what a match does not show, and what fizztap cannot do with it.
func (p *page) limitsOfProof(s signature.Signing) {
	sender := p.message.Sender.Title
	switch {
	case s.Kind.IsSecret():
		p.text(styled.Warning, "This is a token, not a signature. It does not cover the body: "+
			"a match shows only that the caller knows the secret.")
	case !s.CoversBody:
		p.text(styled.Warning, "The signature does not cover the body: a match says nothing of the event, "+
			"which anyone who saw the request could have replaced.")
	case s.Kind.IsPublic():
		p.text(styled.Quiet, "Only "+sender+" has the private key, so this is forwarded and replayed as it came.")
	}
}

func (p *page) compareValues(t *table, s signature.Signing) {
	d := p.Delivery
	received := styled.Normal.Text(delivery.Readable(strings.Join(s.Received, ", ")))
	switch {
	case len(s.Received) == 0:
		received = styled.Quiet.Text("nothing")
	case s.Kind.IsSecret() || p.Senders.IsCredential(s.Header):
		received = styled.Quiet.Text(delivery.Masked)
	}
	t.add("received", received)
	if d.Source != "" && !s.Kind.IsPublic() {
		t.add("expected", styled.Success.Text("the same"))
	}
	for _, e := range d.Expected {
		t.add("expected", styled.Normal.Text(e.Value))
		t.add("", styled.Quiet.Text("with the secret from "+e.Source))
	}
}

func limitOnAge(s signature.Signing) string {
	switch {
	case !s.Timed:
		return "; not signed, so not checked"
	case s.Tolerance == 0:
		return "; no limit is documented"
	}
	return fmt.Sprintf("; the limit is %.0f s", s.Tolerance.Seconds())
}

package detail

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
)

const sameMoment = 5 * time.Second

func (p *page) overview(ctx context.Context) {
	d, o := p.Delivery, p.message.Overview()
	p.text(styled.Strong, d.Summary)
	p.verdictAndOrigin()
	switch {
	case d.Refused():
		p.text(styled.Failure, d.Detail)
	case d.Probe:
		p.text(styled.Quiet, "A probe, such as a sender's check of this address. "+
			"It carries no event, and is not counted as a failure.")
	case d.Outdated:
		p.text(styled.Warning, "Outdated: read from Fizzy's activity feed after its card or comment had changed. "+
			"It shows the later state, which the webhook did not.")
	case d.Verdict == delivery.Fetched:
		p.text(styled.Quiet, "Read from Fizzy's activity feed, so Fizzy did not sign it. "+
			"It shows the card as it was when fetched, not when this happened.")
	}
	if d.DuplicateOf != 0 {
		p.text(styled.Warning, fmt.Sprintf("Duplicate of delivery %d, which came first with this id.", d.DuplicateOf))
	}
	p.keyOfferNote()
	p.retryNote()
	p.payloadNotes()
	p.statedChanges(o.Changes)
	p.changes(ctx, o.State)
	// What was said comes before the facts, which would fill a small pane.
	sections := o.Sections
	if len(sections) > 0 && (IsComment(d.Action) || sections[0].Heading == "Message") {
		p.section(sections[0])
		sections = sections[1:]
	}
	p.gap()
	p.table(p.facts(o.Facts))
	for _, s := range sections {
		p.section(s)
	}
	p.bodySection(o)
}

// IsComment reports whether an action is about a comment. It goes by the words that senders use:
// comment_created, issue_comment.created, Comment.create, and GitLab's note.
func IsComment(action string) bool {
	action = strings.ToLower(action)
	return strings.Contains(action, "comment") || strings.HasPrefix(action, "note")
}

func (p *page) verdict() styled.Line {
	d := p.Delivery
	mark, style := RowMark(&d.Row)
	words := string(d.Verdict)
	switch {
	case d.Verdict == "":
		words = "not checked"
	case d.Reason != "":
		words += ": " + string(d.Reason)
	}
	line := styled.Line{style.Text(mark + " " + words)}
	if d.Source != "" {
		line = append(line, styled.Quiet.Text(" ("+d.Source+")"))
	}
	return line
}

// verdictAndOrigin takes two lines if one would wrap.
func (p *page) verdictAndOrigin() {
	together := append(p.verdict(), styled.Quiet.Text(" · "+p.origin()))
	if p.Width <= 0 || together.Width() <= p.Width {
		p.line(together...)
		return
	}
	p.line(p.verdict()...)
	p.text(styled.Quiet, p.origin())
}

func (p *page) origin() string {
	d := p.Delivery
	parts := []string{fmt.Sprintf("delivery %d", d.Seq)}
	for _, part := range []string{d.Sender, d.Action, d.Board} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	if d.Verdict != delivery.Fetched && (d.Status != 200 || d.Refused()) {
		parts = append(parts, fmt.Sprintf("answered %d", d.Status))
	}
	return strings.Join(parts, " · ")
}

func (p *page) facts(facts []sender.Fact) (t table) {
	d := p.Delivery
	for _, f := range facts {
		switch {
		case f.Time.Sub(d.ReceivedAt).Abs() < sameMoment: // it would repeat the "received" line
		case !f.Time.IsZero():
			t.add(f.Label, localTime(f.Time))
		case f.Colour != "":
			t.add(f.Label, styled.Style{Color: styled.ColorNamed(f.Colour), Bold: true}.Text("● "+f.Value))
		default:
			t.add(f.Label, p.link(styled.Normal, f.Value))
		}
	}
	t.add("received", localTime(d.ReceivedAt))
	for target, result := range d.Targets.All() {
		t.add("app", outcome(result), styled.Quiet.Text(" at "+target))
	}
	if d.URL != "" {
		t.add("link", p.link(linkStyle, sender.Link(d)))
	}
	return t
}

// keyOfferNote says how to accept the signing key that a handshake offers, if it offers one.
func (p *page) keyOfferNote() {
	d, from := p.Delivery, p.message.Sender
	if secret.CanBeOffered(p.message.OfferedKey()) {
		p.text(styled.Warning, fmt.Sprintf("It offers the key that %s will sign with, but anyone could have sent it. "+
			"If you made that webhook, accept the key with s in the monitor, or with fizztap accept %d.",
			from.Title, d.Seq))
	}
}

// retryNote says which attempt this is, and when the sender will retry if it failed.
func (p *page) retryNote() {
	d, from := p.Delivery, p.message.Sender
	if d.Probe || d.Verdict == delivery.Fetched {
		return
	}
	late := d.AnswerDelay > from.Timeout
	failed := late || d.Status/100 != 2
	var sentences []string
	if d.Attempt > 1 || failed && d.Attempt == 1 {
		sentences = append(sentences, fmt.Sprintf("This is attempt %d.", d.Attempt))
	}
	if d.AnswerChosen {
		sentences = append(sentences, fmt.Sprintf("It was answered %d because of --answer.", d.Status))
	}
	if d.AnswerDelay > 0 {
		sentences = append(sentences, fmt.Sprintf("--answer-after held the answer back for %v.", d.AnswerDelay))
	}
	if late {
		sentences = append(sentences, fmt.Sprintf("Its sender is expected to give up after %v.", from.Timeout))
	}
	if failed && !d.SentByHand() && !p.message.IsHandshake() {
		sentences = append(sentences, from.AfterFailure(max(1, d.Attempt)))
	}
	if len(sentences) > 0 {
		p.text(styled.Warning, strings.Join(sentences, " "))
	}
}

package detail

import (
	"fmt"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/styled"
)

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

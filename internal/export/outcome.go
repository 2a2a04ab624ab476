package export

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/redact"
)

// Outcome is the result of one save.
type Outcome struct {
	Failures []error

	saved    int
	lastPath string
	redacted bool
	report   redact.Report
	// These count fixtures.
	withAddresses, withSecret, unverified, outdated int
}

const outdatedCaveat = " outdated: fetched from Fizzy's feed after the card or comment changed, so unlike the webhook"

// Notices are what the save command says once it has listed the files.
func (o Outcome) Notices() (notices []string) {
	if o.redacted && o.saved > 0 {
		notices = o.report.Lines()
	}
	add := func(n int, singular, plural, rest string) {
		if n > 0 {
			notices = append(notices, english.Plural(n, "fixture "+singular, "fixtures "+plural)+rest)
		}
	}
	add(o.withSecret, "holds", "hold", " one of your secrets in the body: do not commit it without --redact")
	add(o.withAddresses, "holds", "hold", " email addresses: --redact replaces them")
	add(o.unverified, "is", "are", " from a delivery that failed verification, so anyone may have written it")
	add(o.outdated, "is", "are", outdatedCaveat)
	return notices
}

// Describe sums up the save in the few sentences that the UI has room for.
func (o Outcome) Describe() (string, error) {
	switch {
	case len(o.Failures) > 0 && o.saved == 0:
		return "", o.Failures[0]
	case len(o.Failures) > 0:
		return "", fmt.Errorf("saved only %d of %d: %w", o.saved, o.saved+len(o.Failures), o.Failures[0])
	}
	what, them := o.lastPath, "it"
	if o.saved > 1 {
		what, them = fmt.Sprintf("%d fixtures, the last as %s", o.saved, o.lastPath), "them"
	}
	sentences := []string{"Saved " + what + "."}
	if o.redacted {
		sentences = []string{"Saved " + what + ", redacted: " + o.report.Summary() + ".", o.report.Advice()}
	}
	advice := ": before you commit, delete " + them + " and press W, which redacts."
	switch {
	case o.withSecret > 0:
		sentences = append(sentences, o.subject(o.withSecret, "holds", "hold")+" one of your secrets"+advice)
	case o.withAddresses > 0:
		sentences = append(sentences, o.subject(o.withAddresses, "holds", "hold")+" email addresses"+advice)
	}
	if o.unverified > 0 {
		failed := o.subject(o.unverified, "failed", "failed")
		sentences = append(sentences, failed+" verification, so anyone may have written "+them+".")
	}
	if o.outdated > 0 {
		sentences = append(sentences, o.subject(o.outdated, "is", "are")+outdatedCaveat+".")
	}
	return strings.Join(sentences, " "), nil
}

// subject begins a sentence about n of the fixtures.
func (o Outcome) subject(n int, singular, plural string) string {
	if o.saved == 1 {
		return "It " + singular
	}
	return english.Plural(n, singular, plural)
}

package forward

import (
	"context"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/escape"
)

// A target may need something secret, which neither history nor a printed command can hold.
const (
	needsSignWith = "--sign-with"
	needsSecret   = "--secret"
	needsHeader   = "--header"
	needsAddress  = "whole address"
)

func (f *Forwarder) needsOf(t Target) (needs []string) {
	if f.config.Signer.With.Value != "" {
		needs = append(needs, needsSignWith)
	}
	for name, values := range t.options.Header {
		text := strings.Join(values, " ")
		if text != "" && (t.options.Senders.IsCredential(name) || t.Hide(text) != text) {
			needs = append(needs, needsHeader)
			break
		}
	}
	if t.HasLogin() {
		needs = append(needs, needsAddress)
	}
	return needs
}

func needsBookmark(name string) string {
	return fmt.Sprintf("needs %08x", crc32.ChecksumIEEE([]byte(name)))
}

// recallNeeds returns what the latest run that forwarded to a target needed for it. A failure costs only advice.
func (f *Forwarder) recallNeeds(ctx context.Context, name string) []string {
	stored, _ := f.config.History.Bookmark(ctx, needsBookmark(name))
	return strings.FieldsFunc(stored, func(r rune) bool { return r == ',' })
}

// rememberNeeds lets a later run give true advice about what this one leaves.
func (f *Forwarder) rememberNeeds(ctx context.Context) {
	for _, l := range f.lanes {
		if needs := f.needsOf(l.target); !slices.Equal(needs, f.recallNeeds(ctx, l.name)) {
			_ = f.config.History.SetBookmark(needsBookmark(l.name), strings.Join(needs, ",")) // likewise
		}
	}
}

// needsTypedSecret reports whether part of a backlog would be signed wrongly, or lack its token,
// if it were sent by a command that has only the secrets in variables and files.
func (f *Forwarder) needsTypedSecret(ctx context.Context, name string) bool {
	isTyped := func(s secret.Secret) bool { return s.Origin < secret.OwnVariable }
	signer, commands := f.config.Signer, Signer{Secrets: &secret.Keyring{}}
	signer.Notify = nil
	for _, s := range slices.DeleteFunc(slices.Clone(signer.Secrets.All()), isTyped) {
		commands.Secrets.Add(s)
	}
	seqs, _ := f.config.History.SampleBacklog(ctx, name) // backlogs has reported any failure
	for d, err := range f.config.History.GetEach(ctx, seqs, delivery.Whole) {
		if err != nil || !d.Verdict.Trusted() {
			continue
		}
		m := signer.outgoing(d)
		right, _ := signer.Choose(m, d)
		instead, _ := commands.Choose(m, d)
		mustBeSigned := secret.Missing(d.Request) != "" || m.Signing().Timed || isUnsignedForApp(d)
		if isTyped(right) && (mustBeSigned || instead.Value != "" && instead.Value != right.Value) {
			return true
		}
	}
	return false
}

// wayOut says how to send one target's backlog, and no other's. It offers a command only if that works as it stands.
func (f *Forwarder) wayOut(ctx context.Context, name string, b history.Backlog) string {
	needs := f.recallNeeds(ctx, name)
	if !isWhole(f.hide(name)) && !slices.Contains(needs, needsAddress) {
		needs = append(needs, needsAddress)
	}
	if !slices.Contains(needs, needsSignWith) && f.needsTypedSecret(ctx, name) {
		needs = append(needs, needsSecret)
	}
	resume, same := "Start with --resume to send what waits", english.WordSeries(needs, "and")
	if f.config.Resume && !f.resumes(name) {
		resume = "--resume needs that address in --forward"
	}
	switch {
	case len(needs) == 0 && b.Waiting == 0:
		return "To send again, run: " + f.sendCommand(name)
	case len(needs) == 0:
		return resume + ", or run: " + f.sendCommand(name)
	case b.Waiting == 0:
		return "To send again, start the monitor with the same " + same +
			", filter by is:undelivered, and press M and r."
	}
	return resume + ", with the same " + same + "."
}

var flagName = regexp.MustCompile(`^--[a-z-]+$`)

// sendCommand has the flags without which send would read another history, or the app would refuse it.
func (f *Forwarder) sendCommand(name string) string {
	query := "is:undelivered " + filter.Query{}.With("to", name)
	words := []string{"fizztap send --filter", escape.Shell(query), "--to", escape.Shell(name)}
	for _, arg := range slices.Concat(f.config.HistoryArgs, f.config.Options.args()) {
		if !flagName.MatchString(arg) {
			arg = escape.Shell(f.hide(arg))
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}

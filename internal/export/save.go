package export

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/fizztap/fizztap/internal/export/fixturefile"
	"github.com/fizztap/fizztap/internal/redact"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Watcher is told of a save's progress. Either function may be nil.
type Watcher struct {
	Progress func(verb string, done, all int)
	Saved    func(path string)
}

func (w Watcher) progress(verb string, done, all int) {
	if w.Progress != nil {
		w.Progress(verb, done, all)
	}
}

// Save writes deliveries as fixtures under dir. One that cannot be saved is listed in the outcome, and the rest go on.
func (s Source) Save(ctx context.Context, dir string, seqs []int64, w Watcher) (Outcome, error) {
	outcome := Outcome{redacted: s.Redact}
	redactor, err := s.redactorFor(ctx, seqs, func(done int) { w.progress("Reading", done, len(seqs)) })
	if err != nil {
		return outcome, err
	}
	for i, seq := range seqs {
		w.progress("Saving", i, len(seqs))
		err := s.saveOne(ctx, dir, seq, redactor, &outcome)
		switch {
		case ctx.Err() != nil:
			return outcome, ctx.Err()
		case err != nil:
			outcome.Failures = append(outcome.Failures, err)
		case w.Saved != nil:
			w.Saved(outcome.lastPath)
		}
	}
	return outcome, nil
}

func (s Source) saveOne(ctx context.Context, dir string, seq int64, redactor *redact.Redactor, outcome *Outcome) error {
	d, err := s.History.Get(ctx, seq)
	if err != nil {
		return err
	}
	m, report, err := s.forSharing(d, redactor)
	if err != nil {
		return err
	}
	saved, _ := s.Senders.ReadSigned(m.Request, m.TestSecret()) // recognised as it will be when it is loaded
	path, err := fixturefile.Save(dir, saved)
	if err != nil {
		return fmt.Errorf("cannot save delivery %d under %s (%w): choose another folder with --dir", seq, dir, err)
	}
	outcome.saved, outcome.lastPath = outcome.saved+1, path
	outcome.report.Add(path, report)
	if d.Refused() {
		outcome.unverified++
	}
	if d.Outdated {
		outcome.outdated++
	}
	if !s.Redact && redact.HasAddresses(m.Request) {
		outcome.withAddresses++
	}
	if s.holdsSecret(m.Body, m.TestSecret()) {
		outcome.withSecret++
	}
	return nil
}

func (s Source) holdsSecret(body []byte, testSecret string) bool {
	return slices.ContainsFunc(s.Secrets, func(known secret.Secret) bool {
		value := known.Trimmed()
		return len(value) >= secret.Distinctive && value != testSecret && bytes.Contains(body, []byte(value))
	})
}

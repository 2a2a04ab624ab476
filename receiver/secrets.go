package receiver

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// RemoveSecret takes a secret off the ring. What it verified stays verified, and
// once no secret is left, deliveries that failed only for want of a match are accepted again.
func (r *Receiver) RemoveSecret(ctx context.Context, source string) error {
	if err := r.config.check(); err != nil {
		return err
	}
	r.rechecking.Lock()
	defer r.rechecking.Unlock()
	all := r.config.Secrets.All()
	i := slices.Index(secret.Sources(all), source)
	if i < 0 {
		return fmt.Errorf("there is no secret from %s", source)
	}
	// A path that held it could no longer be forwarded as it came. But one that proved to be a real secret stays out of history.
	if all[i].IsGuess() {
		if err := r.concealStored(ctx, source); err != nil {
			return err
		}
	}
	defer r.config.Secrets.Remove(source) // last, so that forwarding finds the new verdicts
	if len(all) > 1 || len(r.config.PublicKeys) > 0 {
		return nil
	}
	failed := r.failedByRecheck
	r.failedByRecheck = nil
	return r.eachStored(ctx, func(row *delivery.Row) bool { return row.Refused() && slices.Contains(failed, row.Seq) }, func(d *delivery.Delivery) error {
		d.Verdict, d.Diagnosis = delivery.Unchecked, delivery.Diagnosis{Arrival: d.Arrival}
		return r.config.History.Revise(d)
	})
}

// concealStored takes the known secrets out of every stored path, header and answer, and puts back the guess from the source to forget.
func (r *Receiver) concealStored(ctx context.Context, forget string) error {
	var guesses, proved, kept []secret.Secret
	for _, s := range r.config.Secrets.All() {
		if s.IsGuess() {
			guesses = append(guesses, s)
		} else {
			proved = append(proved, s)
		}
		if s.Source != forget {
			kept = append(kept, s)
		}
	}
	return r.eachStored(ctx, func(*delivery.Row) bool { return true }, func(d *delivery.Delivery) error {
		if d.Probe && r.config.Senders.ReadStored(d).OfferedKey() != "" {
			return nil // it is the user's only copy of that key
		}
		path, header, toConceal := d.Path, d.Header.Clone(), proved
		// A guess that was concealed on arrival may be part of the real secret, so it is done again.
		// In an earlier run, its source named another secret.
		if r.inThisRun(&d.Row) && secret.Missing(d.Request) != "" {
			secret.Reveal(&d.Request, guesses)
			toConceal = kept
		}
		secret.Conceal(&d.Request, toConceal)
		changed := d.Path != path || !maps.EqualFunc(d.Header, header, slices.Equal)
		for i := range d.Forwards {
			changed = secret.HideInOutcome(&d.Forwards[i].Outcome, proved) || changed
		}
		if !changed {
			return nil
		}
		d.Summary = secret.Hide(d.Summary, proved)
		return r.config.History.Conceal(d)
	})
}

package receiver

import (
	"context"
	"maps"
	"regexp"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// A secret that is a plain word may be a slip, and would take that word out of every path.
var plainWord = regexp.MustCompile(`^[A-Za-z]{1,15}$`)

// ConcealEarlier takes secrets out of the deliveries in a span, which arrived when those secrets were not known.
func (r *Receiver) ConcealEarlier(ctx context.Context, span history.Span, secrets []secret.Secret) error {
	if err := r.config.check(); err != nil {
		return err
	}
	r.rechecking.Lock()
	defer r.rechecking.Unlock()
	words := slices.DeleteFunc(slices.Clone(secrets),
		func(s secret.Secret) bool { return !plainWord.MatchString(s.Trimmed()) })
	sure := slices.DeleteFunc(slices.Clone(secrets), func(s secret.Secret) bool { return slices.Contains(words, s) })
	return r.eachIn(ctx, span, everyRow, func(d *delivery.Delivery) error {
		toConceal, copied := sure, delivery.Request{Path: d.Path, Header: d.Header.Clone()}
		if secret.Conceal(&copied, words) {
			keys := sender.Keys{Secrets: words, PublicURL: d.PublicURL}
			v := r.config.Senders.ReadStored(d).Verify(keys, d.ReceivedAt)
			toConceal = append(slices.Clip(sure), v.Secret)
		}
		return r.conceal(d, toConceal, func() { secret.Conceal(&d.Request, toConceal) })
	})
}

func everyRow(*delivery.Row) bool { return true }

// concealStored takes the secrets that are not guesses out of all of history.
// It also puts back the guess from the source to forget, if one is named.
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
	return r.eachStored(ctx, everyRow, func(d *delivery.Delivery) error {
		if d.Probe && r.config.Senders.ReadStored(d).OfferedKey() != "" {
			return nil // it is the user's only copy of that key
		}
		return r.conceal(d, proved, func() {
			toConceal := proved
			// A guess that was concealed on arrival may be part of the real secret, so it is done again.
			if r.inThisRun(&d.Row) && secret.Missing(d.Request) != "" {
				secret.Reveal(&d.Request, d.Sender, guesses)
				toConceal = kept
			}
			secret.Conceal(&d.Request, toConceal)
		})
	})
}

// conceal changes a delivery's request, hides secrets in its summary and its app's answers, and stores any change.
func (r *Receiver) conceal(d *delivery.Delivery, secrets []secret.Secret, changeRequest func()) error {
	path, header := d.Path, d.Header.Clone()
	changeRequest()
	changed := d.Path != path || !maps.EqualFunc(d.Header, header, slices.Equal)
	for i := range d.Forwards {
		changed = secret.HideInOutcome(&d.Forwards[i].Outcome, secrets) || changed
	}
	if !changed {
		return nil
	}
	d.Summary, d.Title = secret.Hide(d.Summary, secrets), secret.Hide(d.Title, secrets)
	return r.config.History.Conceal(d)
}

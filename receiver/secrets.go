package receiver

import (
	"context"
	"fmt"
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
	// A path that held it could no longer be forwarded as it came.
	// But one that proved to be a real secret stays out of history.
	if all[i].IsGuess() {
		if err := r.concealStored(ctx, source); err != nil {
			return err
		}
	}
	defer r.config.Secrets.Remove(source) // last, so that forwarding finds the new verdicts
	if secret.AnyGiven(slices.Delete(slices.Clone(all), i, i+1)) || len(r.config.Secrets.Public()) > 0 {
		return nil
	}
	failed := r.failedByRecheck
	r.failedByRecheck = nil
	stillRefused := func(row *delivery.Row) bool { return row.Refused() && slices.Contains(failed, row.Seq) }
	return r.eachStored(ctx, stillRefused, func(d *delivery.Delivery) error {
		d.Verdict, d.Diagnosis = delivery.Unchecked, delivery.Diagnosis{Arrival: d.Arrival}
		return r.config.History.Revise(d)
	})
}

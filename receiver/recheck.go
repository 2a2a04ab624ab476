package receiver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/provider"
	"github.com/fizztap/fizztap/internal/secret"
)

// Recheck judges the unverified deliveries again with the secrets that are now
// known, as of their arrival. It returns how many are now verified, and how many
// it found fault with. Nothing is forwarded as a result.
//
// A secret says nothing about a sender that it does not belong to. So a finding gives way only
// to a more specific one, and an accepted delivery fails only if it came in this run from a sender whose secret is known.
func (r *Receiver) Recheck(ctx context.Context) (verified, failed int, err error) {
	if err := r.config.check(); err != nil {
		return 0, 0, err
	}
	r.rechecking.Lock()
	defer r.rechecking.Unlock()
	c := recheck{Receiver: r, knownSenders: map[string]bool{}}
	unverified := func(row *delivery.Row) bool { return row.Verdict != "" && !row.Verdict.Trusted() }
	err = r.eachStored(ctx, unverified, c.findSender)
	if err == nil {
		err = r.eachStored(ctx, func(row *delivery.Row) bool { return unverified(row) && c.knownSenders[row.Provider] }, c.revise)
	}
	if err == nil && len(c.knownSenders) > 0 {
		err = r.concealStored(ctx, "")
	}
	return c.verified, c.failed, err
}

type recheck struct {
	*Receiver
	knownSenders     map[string]bool // the providers for which some secret has proved right
	verified, failed int
}

// specificity ranks findings. From nearMiss up, one proves that a secret is the sender's.
type specificity int

const (
	noMatch specificity = iota
	nearMiss
	staleMatch
	fullMatch
)

func specificityOf(d *delivery.Delivery) specificity {
	switch {
	case d.Verdict == delivery.Verified:
		return fullMatch
	case d.Verdict == delivery.Stale:
		return staleMatch
	case d.Verdict == delivery.Invalid && d.Reason != delivery.Mismatch && d.Reason != delivery.Malformed:
		return nearMiss
	}
	return noMatch
}

func (r *Receiver) mayFail(row *delivery.Row) bool {
	return row.Verdict == delivery.Unchecked && !row.Probe && !row.ReceivedAt.Before(r.started.Truncate(time.Microsecond))
}

// improves examines d again, and reports whether the new finding should replace the stored one.
func (c *recheck) improves(d *delivery.Delivery) bool {
	before, keepsItsVerdict := specificityOf(d), d.Verdict.Accepted() && !c.mayFail(&d.Row)
	c.reexamine(d)
	now := specificityOf(d)
	return now > before && (now == fullMatch || !keepsItsVerdict)
}

// findSender is a pass of its own, since the delivery that proves a secret right may come after a forgery.
func (c *recheck) findSender(d *delivery.Delivery) error {
	if c.improves(d) {
		c.knownSenders[d.Provider] = true
	}
	return nil
}

// revise commits each delivery before the next, which may learn its card's title from it.
func (c *recheck) revise(d *delivery.Delivery) error {
	mayFail := c.mayFail(&d.Row)
	improved := c.improves(d)
	if !improved && !mayFail {
		return nil
	}
	if err := c.config.History.Revise(d); err != nil {
		return err
	}
	if d.Verdict == delivery.Verified {
		c.verified++
	} else {
		c.failed++
	}
	if improved {
		c.config.Secrets.SetSender(d.Source, d.Provider)
	} else {
		c.failedByRecheck = append(c.failedByRecheck, d.Seq)
	}
	return nil
}

func (r *Receiver) reexamine(d *delivery.Delivery) {
	secret.Reveal(&d.Request, r.config.Secrets.All()) // a token is checked as it came
	r.examine(d, provider.ReadStored(d))
	d.Probe = d.Probe && d.Verdict != delivery.Verified
}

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
	if all[i].Sender == "" {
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
	return r.eachStored(ctx, func(row *delivery.Row) bool { return row.Failed() && slices.Contains(failed, row.Seq) }, func(d *delivery.Delivery) error {
		d.Verdict, d.Diagnosis = delivery.Unchecked, delivery.Diagnosis{Arrival: d.Arrival}
		return r.config.History.Revise(d)
	})
}

// concealStored takes the known secrets out of every stored path and header, and puts back the one from the source to forget.
func (r *Receiver) concealStored(ctx context.Context, forget string) error {
	all := r.config.Secrets.All()
	kept := slices.DeleteFunc(slices.Clone(all), func(s secret.Secret) bool { return s.Source == forget })
	// One that was typed and has matched nothing may be any word, such as one in the path.
	proved := slices.DeleteFunc(slices.Clone(kept), func(s secret.Secret) bool { return s.Typed && s.Sender == "" })
	return r.eachStored(ctx, func(*delivery.Row) bool { return true }, func(d *delivery.Delivery) error {
		if d.Probe && provider.ReadStored(d).OfferedKey() != "" {
			return nil // it is the user's only copy of that key
		}
		path, header := d.Path, d.Header.Clone()
		secret.Reveal(&d.Request, all)
		// What was concealed on arrival stays so.
		if delivery.HasConcealed(path + fmt.Sprint(header)) {
			secret.Conceal(&d.Request, kept)
		} else {
			secret.Conceal(&d.Request, proved)
		}
		if d.Path == path && maps.EqualFunc(d.Header, header, slices.Equal) {
			return nil
		}
		d.Summary = secret.Hide(d.Summary, proved)
		return r.config.History.Conceal(d)
	})
}

// eachStored calls visit for each delivery whose row is wanted, oldest first.
func (r *Receiver) eachStored(ctx context.Context, wanted func(*delivery.Row) bool, visit func(*delivery.Delivery) error) error {
	store := r.config.History
	newest, err := store.Newest(ctx)
	if err != nil || newest == 0 {
		return err
	}
	for listed, err := range store.Scan(ctx, history.Span{Through: newest}, delivery.RowOnly) {
		if err != nil {
			return err
		}
		if !wanted(&listed.Row) {
			continue
		}
		d, err := store.Get(ctx, listed.Seq)
		if err == nil {
			err = visit(d)
		}
		if err != nil && !errors.Is(err, history.ErrNotFound) && !errors.Is(err, history.ErrBodyDamaged) {
			return err
		}
	}
	return nil
}

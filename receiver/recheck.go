package receiver

import (
	"context"
	"errors"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Recheck judges the unverified deliveries again with the secrets that are now
// known, as of their arrival. It returns how many are now verified, and how many
// it found fault with. Nothing is forwarded as a result.
//
// A secret says nothing about a sender that it does not belong to. So a finding gives way only
// to a more specific one, and an accepted delivery fails only if it came in this run
// from a sender whose secret is known.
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
		err = r.eachStored(ctx, func(row *delivery.Row) bool { return unverified(row) && c.knownSenders[row.Sender] },
			c.revise)
	}
	if err == nil && len(c.knownSenders) > 0 {
		err = r.concealStored(ctx, "")
	}
	return c.verified, c.failed, err
}

type recheck struct {
	*Receiver
	knownSenders     map[string]bool // the senders for which some secret has proved right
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
	return row.Verdict == delivery.Unchecked && !row.Probe && r.inThisRun(row)
}

func (r *Receiver) inThisRun(row *delivery.Row) bool {
	return !row.ReceivedAt.Before(r.started.Truncate(time.Microsecond))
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
		c.knownSenders[d.Sender] = true
	}
	return nil
}

// revise commits each delivery before the next, which may learn its card's title from it.
func (c *recheck) revise(d *delivery.Delivery) error {
	mayFail := c.mayFail(&d.Row)
	improved := c.improves(d)
	if !improved && (!mayFail || d.Verdict.Accepted()) {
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
		c.config.Secrets.NoteVerified(d.Source, d.Sender)
	} else {
		c.failedByRecheck = append(c.failedByRecheck, d.Seq)
	}
	return nil
}

func (r *Receiver) reexamine(d *delivery.Delivery) {
	secret.Reveal(&d.Request, d.Sender, r.config.Secrets.All()) // a token is checked as it came
	r.examine(d, r.config.Senders.ReadStored(d))
	d.Probe = d.Probe && d.Verdict != delivery.Verified
}

// eachStored calls visit for each delivery whose row is wanted, oldest first.
func (r *Receiver) eachStored(
	ctx context.Context, wanted func(*delivery.Row) bool, visit func(*delivery.Delivery) error,
) error {
	newest, err := r.config.History.Newest(ctx)
	if err != nil || newest == 0 {
		return err
	}
	return r.eachIn(ctx, history.Span{Through: newest}, wanted, visit)
}

func (r *Receiver) eachIn(
	ctx context.Context, span history.Span, wanted func(*delivery.Row) bool, visit func(*delivery.Delivery) error,
) error {
	store := r.config.History
	for listed, err := range store.Scan(ctx, span, delivery.RowOnly) {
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

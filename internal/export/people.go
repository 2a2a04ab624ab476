package export

import (
	"context"
	"math"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/redact"
)

// redactorFor returns a redactor that knows the people in some deliveries, or nil if Redact is off. It also reads
// every other delivery about the same cards, because a comment can mention someone whose name is a field only in an
// assignment.
func (s Source) redactorFor(ctx context.Context, seqs []int64, progress func(done int)) (*redact.Redactor, error) {
	if !s.Redact {
		return nil, nil
	}
	redactor := &redact.Redactor{}
	for _, known := range s.Secrets {
		redactor.LearnSecret(known.Trimmed())
	}
	learnt, cards := map[int64]bool{}, map[delivery.Subject]bool{}
	learn := func(d *delivery.Delivery) {
		if !learnt[d.Seq] {
			learnt[d.Seq] = true
			redactor.Learn(s.Senders.ReadStored(d))
		}
	}
	for i, seq := range seqs {
		progress(i)
		d, err := s.History.Get(ctx, seq)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			continue // saving it fails too, and says why
		}
		learn(d)
		for _, card := range []delivery.Subject{d.Subject, d.Alias} {
			if card == 0 || cards[card] {
				continue
			}
			cards[card] = true
			if err := s.eachAbout(ctx, card, learn); err != nil {
				return nil, err
			}
		}
	}
	return redactor, nil
}

func (s Source) eachAbout(ctx context.Context, card delivery.Subject, visit func(*delivery.Delivery)) error {
	for before := int64(math.MaxInt64); ; {
		d, err := s.History.Before(before).Previous(ctx, card)
		if err != nil || d == nil {
			return err
		}
		visit(d)
		before = d.Seq
	}
}

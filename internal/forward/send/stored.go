package send

import (
	"context"
	"fmt"
	"net/netip"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/wording"
)

const wouldVouch = ", so a fresh signature would vouch for what anyone may have sent"

// AddStored adds those of some deliveries that still match a query.
// It asks once before any that was not verified is signed.
func (b *Batch) AddStored(ctx context.Context, store *history.Store, q filter.Query, seqs ...int64) error {
	address, err := store.Address(ctx)
	if err != nil {
		return err
	}
	listening, _ := netip.ParseAddrPort(address) // the zero address matches nothing
	app := forward.App{
		History: store, Signer: b.Signer, Timeout: b.Timeout,
		IsMonitor: func(t forward.Target) bool { return t.Reaches(listening, "") },
	}
	var doubtful []string
	read := func(ctx context.Context, seq int64) (r forward.Replay, err error) {
		if len(b.Sets) > 0 {
			r.Edit = b.applySets
		}
		r.Delivery, err = store.Get(ctx, seq)
		r.Confirmed = len(doubtful) > 0
		return r, err
	}
	for _, seq := range seqs {
		r, err := read(ctx, seq)
		if err != nil {
			return err
		}
		if !q.Match(r.Delivery) { // a running monitor has sent it since it was found
			continue
		}
		chosen := r.Delivery.Targets
		if r.Delivery.Verdict != "" && app.NeedsConfirmation(r) {
			doubtful = append(doubtful, fmt.Sprintf("delivery %d is %s", seq, r.Delivery.Verdict))
		}
		name := fmt.Sprintf("delivery %d %s", seq, r.Delivery.Action)
		b.Items = append(b.Items, Item{name, func(ctx context.Context) (forward.Result, error) {
			r, err := read(ctx, seq)
			if err != nil {
				return forward.Result{}, err
			}
			r.Chosen = chosen
			return app.Replay(ctx, r, b.Target)
		}})
	}
	if len(doubtful) == 0 {
		return nil
	}
	const named = 3
	which := wording.FirstFew(doubtful, named)
	if len(doubtful) > named {
		which += " are not verified"
	}
	return b.Confirm(which + wouldVouch)
}

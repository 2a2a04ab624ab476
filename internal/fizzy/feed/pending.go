package feed

import (
	"context"
	"time"
)

// storeDue stores, oldest first, the pending events that are due, or marks them as missed. It returns how
// many missed ones it stored. The ledger is saved last: after a crash in between, the next run finds
// the same events, and history takes none of them twice.
func (f *Follower) storeDue(ctx context.Context, fetchMissed bool) (caughtUp int, err error) {
	var left []pendingEvent
	for _, e := range f.ledger.Pending {
		b := f.board(e.BoardID)
		if err != nil || e.activity == nil {
			left = append(left, e)
			continue
		}
		var done, stored bool
		done, err = f.importer.isKnown(ctx, e.ID)
		isLive := b != nil && b.source&Watched != 0 && !e.inGap && !e.Missed
		switch {
		case done, err != nil, time.Now().Before(e.due):
		case isLive, fetchMissed, f.config.CatchUp:
			stored, err = f.importer.store(ctx, *e.activity, e.since)
			done = err == nil
		default:
			e.Missed = true
		}
		if stored && !isLive {
			caughtUp++
		}
		if !done {
			left = append(left, e)
		}
	}
	f.ledger.Pending = left
	if saveErr := f.ledger.save(); err == nil {
		err = saveErr
	}
	return caughtUp, err
}

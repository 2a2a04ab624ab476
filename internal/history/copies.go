package history

import (
	"cmp"
	"context"
	"errors"

	"github.com/fizztap/fizztap/internal/delivery"
)

// An event can be stored several times: as a webhook, as its sender's retry, inside a batch, or fetched from a feed.

const sameID = `provider = ?1 AND event_id = ?2 AND event_id <> '' AND ` + isAccepted

// copies selects the deliveries that carry event ?2 from sender ?1.
// It leaves out one that was refused on arrival and never sent on, however it was judged later.
const (
	countsAsCopy = ` AND NOT probe AND (NOT withheld OR verdict = 'fetched'
		OR EXISTS (SELECT 1 FROM forwards WHERE seq = deliveries.seq AND ` + isSettled + `))`

	copies = `(SELECT seq, verdict, withheld, targets FROM deliveries INDEXED BY accepted_by_id
			WHERE ` + sameID + countsAsCopy + `
		UNION ALL SELECT b.seq, verdict, withheld, targets FROM batch_events b CROSS JOIN deliveries USING (seq)
			WHERE b.provider = ?1 AND b.event_id = ?2 AND ` + isAccepted + countsAsCopy + `)`

	selectHasEvent = `SELECT EXISTS (SELECT 1 FROM ` + copies + ` WHERE NOT (withheld AND ?3))`
)

// HasEvent reports whether an event needs no fetching. routes is nil if it is not to be forwarded. Otherwise a
// withheld copy will do only once replays have settled it for each of its targets.
func (s *Store) HasEvent(ctx context.Context, sender, id string, routes func(*delivery.Delivery) Routes) (bool, error) {
	var seq int64
	var withheld bool
	const bestCopy = `SELECT seq, withheld FROM ` + copies + ` ORDER BY withheld LIMIT 1`
	err := s.row(ctx, bestCopy, []any{sender, id}, &seq, &withheld)
	if err != nil || !withheld || routes == nil {
		return seq != 0, err
	}
	d, err := s.Get(ctx, seq)
	if errors.Is(err, ErrNotFound) || errors.Is(err, ErrBodyDamaged) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	for _, target := range routes(d).First {
		const anyDelivery, anyVerdict = 0, true
		if settled, err := scalar[bool](ctx, s, selectSettled, sender, id, target, anyDelivery, anyVerdict); !settled {
			return false, err
		}
	}
	return true, nil
}

// originalOf returns the delivery before a number that one with these events is a duplicate of, or 0.
// A batch is a duplicate only if all of its events are, and then of the delivery that brought the last of them.
func (t *txn) originalOf(sender string, ids []string, before int64) (original int64, err error) {
	for _, id := range ids {
		var first int64
		err := t.scan(`SELECT seq FROM `+copies+` WHERE seq < ?3 ORDER BY seq LIMIT 1`, []any{sender, id, before},
			&first)
		if err != nil || first == 0 {
			return 0, err
		}
		original = max(original, first)
	}
	return original, nil
}

// markDuplicate works out again what a stored delivery is a duplicate of.
func (t *txn) markDuplicate(seq int64) error {
	var d delivery.Delivery
	var batch string
	err := t.scan(`SELECT provider, event_id, batch, duplicate_of FROM deliveries WHERE seq = ?`, []any{seq},
		&d.Sender, &d.ID, &batch, &d.DuplicateOf)
	if err == nil {
		d.Batch, err = decodeBatch(batch)
	}
	if err != nil {
		return err
	}
	original, err := t.originalOf(d.Sender, d.EventIDs(), seq)
	if err != nil || original == d.DuplicateOf {
		return err
	}
	return t.update(seq, `duplicate_of = ?`, `true`, original)
}

// markLaterCopies follows a change in whether a delivery counts as a copy of its events.
func (t *txn) markLaterCopies(d *delivery.Delivery) (err error) {
	var seq int64
	later := map[int64]bool{}
	for _, id := range d.EventIDs() {
		err = cmp.Or(err, t.scanEach(`SELECT seq FROM `+copies+` WHERE seq > ?3`, []any{d.Sender, id, d.Seq},
			func() { later[seq] = true }, &seq))
	}
	for seq := range later {
		err = cmp.Or(err, t.markDuplicate(seq))
	}
	return err
}

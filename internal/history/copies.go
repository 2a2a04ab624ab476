package history

import (
	"cmp"
	"context"

	"github.com/fizztap/fizztap/internal/delivery"
)

// An event can be stored several times: as a webhook, as its sender's retry, inside a batch, or fetched from a feed.

const sameID = `provider = ?1 AND event_id = ?2 AND event_id <> '' AND ` + isAccepted

// copies selects the deliveries that carry event ?2 from sender ?1.
// It leaves out one that was refused on arrival and never sent on, however it was judged later.
const (
	countsAsCopy = ` AND NOT probe AND (NOT withheld OR verdict = 'fetched')`

	copies = `(SELECT seq, verdict, withheld, targets FROM deliveries INDEXED BY accepted_by_id
			WHERE ` + sameID + countsAsCopy + `
		UNION ALL SELECT b.seq, verdict, withheld, targets FROM batch_events b CROSS JOIN deliveries USING (seq)
			WHERE b.provider = ?1 AND b.event_id = ?2 AND ` + isAccepted + countsAsCopy + `)`

	selectHasEvent = `SELECT EXISTS (SELECT 1 FROM ` + copies + ` WHERE NOT (withheld AND ?3))`
)

// HasEvent reports whether an event needs no fetching.
// If it is to be forwarded, a copy that was only pulled will not do.
func (s *Store) HasEvent(ctx context.Context, sender, id string, toForward bool) (bool, error) {
	return scalar[bool](ctx, s, selectHasEvent, sender, id, toForward)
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

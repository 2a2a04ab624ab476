package history

import "errors"

// State is the counters by which a reader learns what happened since it last looked.
type State struct {
	LastSeq       int64
	Revision      int64 // rises when a stored delivery changes
	Clears        int64 // rises when deliveries are cleared
	PrunedThrough int64 // refused deliveries up to this one have been dropped
}

type counters struct {
	State
	refusedCount, refusedSize int64
}

// txn is one group's transaction. It reads the counters afresh, because another process may have written.
type txn struct {
	*conn
	limits Limits
	counters
	removed bool
	used    int64 // an estimate from above; 0 until measured
	stored  counters
}

const lastSeq = `max(last_seq, coalesce((SELECT max(seq) FROM deliveries), 0))`

func (t *txn) begin() error {
	err := t.scan(`SELECT `+lastSeq+`, revision, clears, pruned_through, refused_count, refused_size FROM state`, nil,
		&t.LastSeq, &t.Revision, &t.Clears, &t.PrunedThrough, &t.refusedCount, &t.refusedSize)
	t.stored = t.counters
	return err
}

// end writes the counters back. It skips that write when deliveries were only added, which is nearly always.
func (t *txn) end() error {
	t.stored.LastSeq = t.LastSeq
	if t.stored == t.counters && !t.removed {
		return nil
	}
	return t.exec(`UPDATE state
		SET last_seq = ?, revision = ?, clears = ?, pruned_through = ?, refused_count = ?, refused_size = ?`,
		t.LastSeq, t.Revision, t.Clears, t.PrunedThrough, t.refusedCount, t.refusedSize)
}

// countRefused adds a refused delivery to the totals, or with -1 takes it out. It ignores any other delivery.
func (t *txn) countRefused(seq, sign int64) error {
	var size int64
	err := t.scan(`SELECT size FROM deliveries WHERE seq = ? AND `+isRefused, []any{seq}, &size)
	if size > 0 {
		t.refusedCount, t.refusedSize = t.refusedCount+sign, t.refusedSize+sign*size
	}
	return err
}

func (t *txn) remove(seq int64) error {
	t.removed = true
	if err := t.countRefused(seq, -1); err != nil {
		return err
	}
	for _, statement := range []string{
		`DELETE FROM deliveries WHERE seq = ?`,
		`DELETE FROM requests WHERE seq = ?`,
		`DELETE FROM forwards WHERE seq = ?`,
		`DELETE FROM batch_events WHERE seq = ?`,
	} {
		if err := t.exec(statement, seq); err != nil {
			return err
		}
	}
	return nil
}

func (t *txn) pruneToLimits() error {
	for t.refusedCount > t.limits.RefusedCount || t.refusedSize > t.limits.RefusedSize {
		if pruned, err := t.pruneOldest(); err != nil || !pruned {
			return err
		}
	}
	return nil
}

// pruneOldest drops the oldest refused delivery, and reports whether there was one.
func (t *txn) pruneOldest() (bool, error) {
	var seq int64
	err := t.scan(`SELECT seq FROM deliveries INDEXED BY refused WHERE `+isRefused+` ORDER BY seq LIMIT 1`, nil, &seq)
	if err != nil || seq == 0 {
		return false, err
	}
	t.PrunedThrough = max(t.PrunedThrough, seq)
	// Refused deliveries are not overwritten. That would double the writes in a flood, and good deliveries would wait.
	err = errors.Join(t.script(`PRAGMA secure_delete = FAST`), t.remove(seq), t.script(`PRAGMA secure_delete = ON`))
	return true, err
}

// makeRoom reports whether size more bytes fit, after dropping refused deliveries if that helps.
func (t *txn) makeRoom(size int64) (bool, error) {
	for t.used == 0 || t.used+size > t.limits.Size {
		if err := t.measure(size); err != nil {
			return false, err
		}
		if t.used+size <= t.limits.Size {
			break
		}
		if t.used-2*t.refusedSize+size > t.limits.Size {
			return false, nil
		}
		if pruned, err := t.pruneOldest(); err != nil || !pruned {
			return false, err
		}
	}
	t.used += 2 * size // pages are not filled to the brim
	return true, nil
}

func (t *txn) measure(size int64) error {
	var pages, free int64
	err := t.scan(`PRAGMA page_count`, nil, &pages)
	if err == nil && pages*t.pageSize+size > t.limits.Size { // until then, free pages do not matter
		err = t.scan(`PRAGMA freelist_count`, nil, &free)
	}
	t.used = (pages - free) * t.pageSize
	return err
}

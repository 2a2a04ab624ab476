package history

// State is the counters by which a reader learns what happened since it last looked.
type State struct {
	LastSeq       int64
	Revision      int64 // rises when a stored delivery changes
	Clears        int64 // rises when deliveries are cleared
	PrunedThrough int64 // refused deliveries up to this one have been dropped
}

// txn is one group's transaction. It reads the counters afresh, because another process may have written.
type txn struct {
	*conn
	limits Limits
	State
	refusedCount, refusedSize int64
	used                      int64 // an estimate from above; 0 until measured
}

func (t *txn) begin() error {
	return t.scan(`SELECT last_seq, revision, clears, pruned_through, refused_count, refused_size FROM state`, nil,
		&t.LastSeq, &t.Revision, &t.Clears, &t.PrunedThrough, &t.refusedCount, &t.refusedSize)
}

func (t *txn) end() error {
	return t.exec(`UPDATE state SET last_seq = ?, revision = ?, clears = ?, pruned_through = ?, refused_count = ?, refused_size = ?`,
		t.LastSeq, t.Revision, t.Clears, t.PrunedThrough, t.refusedCount, t.refusedSize)
}

// uncount takes a delivery out of the totals of refused ones, if it is among them.
func (t *txn) uncount(seq int64) error {
	var size int64
	err := t.scan(`SELECT size FROM deliveries WHERE seq = ? AND `+isRefused, []any{seq}, &size)
	if size > 0 {
		t.refusedCount, t.refusedSize = t.refusedCount-1, t.refusedSize-size
	}
	return err
}

func (t *txn) remove(seq int64) error {
	if err := t.uncount(seq); err != nil {
		return err
	}
	for _, statement := range []string{
		`DELETE FROM deliveries WHERE seq = ?`, `DELETE FROM requests WHERE seq = ?`, `DELETE FROM forwards WHERE seq = ?`,
	} {
		if err := t.exec(statement, seq); err != nil {
			return err
		}
	}
	return nil
}

// pruneOldest drops the oldest refused delivery, and reports whether there was one.
func (t *txn) pruneOldest() (bool, error) {
	var seq int64
	if err := t.scan(`SELECT seq FROM deliveries INDEXED BY refused WHERE `+isRefused+` ORDER BY seq LIMIT 1`, nil, &seq); err != nil || seq == 0 {
		return false, err
	}
	t.PrunedThrough = seq
	return true, t.remove(seq)
}

// makeRoom reports whether size more bytes fit, after dropping refused deliveries if that helps.
func (t *txn) makeRoom(size int64) (bool, error) {
	for t.used == 0 || t.used+size > t.limits.Size {
		if err := t.measure(); err != nil {
			return false, err
		}
		if t.used+size <= t.limits.Size {
			break
		}
		if size > t.limits.Size {
			return false, nil
		}
		if pruned, err := t.pruneOldest(); err != nil || !pruned {
			return false, err
		}
	}
	t.used += 2 * size // pages are not filled to the brim
	return true, nil
}

func (t *txn) measure() error {
	var pages, free int64
	if err := t.scan(`PRAGMA page_count`, nil, &pages); err != nil {
		return err
	}
	err := t.scan(`PRAGMA freelist_count`, nil, &free)
	t.used = (pages - free) * t.pageSize
	return err
}

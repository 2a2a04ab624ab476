package history

import "github.com/fizztap/fizztap/internal/delivery"

// Revise stores a new verdict for a delivery that is not verified, and what
// follows from it. The request and our answer to it stay as they were.
func (s *Store) Revise(d *delivery.Delivery) error {
	return s.write(func(t *txn) error { return t.revise(d) })
}

func (t *txn) revise(d *delivery.Delivery) error {
	original, err := t.originalOf(d.Sender, d.EventIDs(), d.Seq)
	if err != nil {
		return err
	}
	// On the right of an assignment, a column still has its old value.
	err = t.update(d.Seq, `withheld = withheld OR NOT `+isAccepted+` AND NOT EXISTS (
			SELECT 1 FROM forwards WHERE seq = deliveries.seq AND (`+isWaiting+` OR `+isSettled+`)),
		verdict = ?, diagnosis = ?, duplicate_of = ?, subject = ?, title = ?, card = ?, summary = ?, probe = ?`,
		`verdict NOT IN ('verified', 'fetched')`,
		string(d.Verdict), encodeDiagnosis(d.Diagnosis), original,
		int64(d.Subject), d.Title, d.Card, d.Summary, d.Probe)
	if err != nil || original != 0 {
		return err
	}
	return t.markLaterCopies(d)
}

// SetStatus notes what the sender was answered, where that was decided only after the delivery was stored.
func (s *Store) SetStatus(seq int64, status int) error {
	return s.write(func(t *txn) error {
		err := t.update(seq, `status = ?, diagnosis = json_remove(diagnosis, '$.answer_due')`, `true`, status)
		if err != nil {
			return err
		}
		return t.pruneToLimits()
	})
}

// Conceal overwrites a delivery's path, headers and summary, and its app's answers, with those in d, from which the
// caller has removed a secret.
func (s *Store) Conceal(d *delivery.Delivery) error {
	headers := encodeHeader(d.Header)
	return s.write(func(t *txn) error {
		if err := t.update(d.Seq, `path = ?, summary = ?, title = ?`, `true`, d.Path, d.Summary, d.Title); err != nil {
			return err
		}
		for _, f := range d.Forwards {
			err := t.exec(`UPDATE forwards SET (url, error, headers, body) = (?, ?, ?, ?)
				WHERE seq = ? AND target = ? AND sent_at = ?`,
				f.URL, f.Error, encodeHeader(f.Header), f.Body, d.Seq, f.Target, f.SentAt.UnixMicro())
			if err != nil {
				return err
			}
		}
		return t.exec(`UPDATE requests SET headers = ? WHERE seq = ?`, headers, d.Seq)
	})
}

// update changes one delivery, tells readers so, and keeps the totals of refused deliveries right.
func (t *txn) update(seq int64, assignments, condition string, values ...any) error {
	if err := t.countRefused(seq, -1); err != nil {
		return err
	}
	t.Revision++
	statement := `UPDATE deliveries SET ` + assignments + `, revision = ? WHERE seq = ? AND ` + condition
	if err := t.exec(statement, append(values, t.Revision, seq)...); err != nil {
		return err
	}
	return t.countRefused(seq, 1)
}

package history

import (
	"hash/crc32"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Routes are the targets that a delivery is to be forwarded to. Whether it is
// a duplicate is known only at commit, and a target's filter may ask.
type Routes struct {
	First, Duplicate []string
}

// Append stores a delivery and its waiting forwards, and returns once they are
// synced to disk. It sets the delivery's Seq, DuplicateOf and App.
func (s *Store) Append(d *delivery.Delivery, routes Routes) error {
	// Whatever can be done before the writer's turn is done here, in the caller's goroutine.
	e := entry{Delivery: d, routes: routes, headers: encodeHeader(d.Header), diagnosis: encodeDiagnosis(d.Diagnosis), checksum: crc32.ChecksumIEEE(d.Body)}
	const fixed = 128
	e.size = int64(fixed + len(d.Body) + len(e.headers) + len(e.diagnosis) + len(d.Path) + len(d.Summary) + len(d.Title) + len(d.URL) + len(d.Text))
	if err := s.submit(&job{size: e.size, apply: e.insert}); err != nil || !e.noRoom {
		return err
	}
	return s.explain(ErrFull)
}

type entry struct {
	*delivery.Delivery
	routes    Routes
	headers   []byte
	diagnosis string
	checksum  uint32
	size      int64
	noRoom    bool // not an error, which would fail the rest of the group
}

func (e *entry) insert(t *txn) error {
	fits, err := t.makeRoom(e.size)
	if e.noRoom = !fits; err != nil || !fits {
		return err
	}
	t.LastSeq++
	e.Seq = t.LastSeq
	if e.DuplicateOf, err = t.firstWithID(e.Delivery); err != nil {
		return err
	}
	if err := e.queueForwards(t); err != nil {
		return err
	}
	err = t.exec(`INSERT INTO deliveries (seq, received_at, status, verdict, duplicate_of, app, subject, alias, revision, size,
		provider, action, board, actor, title, card, event_id, method, summary, url, diagnosis, path, text)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		e.Seq, e.ReceivedAt.UnixMicro(), int64(e.Status), string(e.Verdict), e.DuplicateOf, int64(e.App), int64(e.Subject), int64(e.Alias), e.size,
		e.Provider, e.Action, e.Board, e.Actor, e.Title, e.Card, e.ID, e.Method, e.Summary, e.URL, e.diagnosis, e.Path, e.Text)
	if err != nil {
		return err
	}
	if err := t.exec(`INSERT INTO requests VALUES (?, ?, ?, ?)`, e.Seq, int64(e.checksum), e.headers, e.Body); err != nil || !e.Refused() {
		return err
	}
	t.refusedCount, t.refusedSize = t.refusedCount+1, t.refusedSize+e.size
	for pruned := true; pruned && err == nil && (t.refusedCount > t.limits.RefusedCount || t.refusedSize > t.limits.RefusedSize); {
		pruned, err = t.pruneOldest()
	}
	return err
}

// queueForwards commits with the delivery, so that a crash cannot hide that the app never got it.
func (e *entry) queueForwards(t *txn) error {
	targets := e.routes.First
	if e.DuplicateOf != 0 {
		targets = e.routes.Duplicate
	}
	for _, target := range targets {
		e.App = delivery.AppWaiting
		if err := t.exec(`INSERT INTO forwards (seq, target, kind) VALUES (?, ?, 'forward')`, e.Seq, target); err != nil {
			return err
		}
	}
	return nil
}

const sameID = `provider = ?1 AND event_id = ?2 AND event_id <> '' AND ` + isAccepted

// firstWithID finds the earliest accepted delivery that d repeats.
func (t *txn) firstWithID(d *delivery.Delivery) (first int64, err error) {
	if d.ID != "" {
		err = t.scan(`SELECT seq FROM deliveries INDEXED BY accepted_by_id WHERE `+sameID+` AND seq < ?3 ORDER BY seq LIMIT 1`,
			[]any{d.Provider, d.ID, d.Seq}, &first)
	}
	return first, err
}

// Revise stores a new verdict for a delivery, and what follows from it. The
// request and our answer to it stay as they were.
func (s *Store) Revise(d *delivery.Delivery) error {
	return s.submit(&job{apply: func(t *txn) error { return t.revise(d) }})
}

func (t *txn) revise(d *delivery.Delivery) error {
	if !d.Refused() {
		if err := t.uncount(d.Seq); err != nil {
			return err
		}
	}
	first, err := t.firstWithID(d)
	if err != nil {
		return err
	}
	t.Revision++
	err = t.exec(`UPDATE deliveries SET verdict = ?, diagnosis = ?, duplicate_of = ?, subject = ?, title = ?, card = ?, summary = ?, revision = ?
		WHERE seq = ? AND verdict <> 'verified'`,
		string(d.Verdict), encodeDiagnosis(d.Diagnosis), first, int64(d.Subject), d.Title, d.Card, d.Summary, t.Revision, d.Seq)
	if err != nil || first != 0 {
		return err
	}
	// Which of the accepted deliveries with this id is the first may have changed.
	return t.exec(`WITH first AS (SELECT min(seq) AS seq FROM deliveries INDEXED BY accepted_by_id WHERE `+sameID+`)
		UPDATE deliveries INDEXED BY accepted_by_id
		SET duplicate_of = coalesce(nullif((SELECT seq FROM first), seq), 0), revision = ?3 WHERE `+sameID,
		d.Provider, d.ID, t.Revision)
}

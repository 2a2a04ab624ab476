package history

import (
	"context"
	"database/sql"
	"hash/crc32"
	"slices"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Routes are the targets that a delivery is to be forwarded to. Whether it is
// a duplicate is known only at commit, and a target's filter may ask.
type Routes struct {
	First, Duplicate []string
}

// Append stores a delivery and its waiting forwards, and returns once they are
// synced to disk. It sets the delivery's Seq, DuplicateOf, App and Targets.
func (s *Store) Append(d *delivery.Delivery, routes Routes) error {
	return s.appendEntry(newEntry(d, routes))
}

// AppendNew is Append, unless an accepted delivery already has this one's provider and id.
func (s *Store) AppendNew(d *delivery.Delivery, routes Routes) (stored bool, err error) {
	e := newEntry(d, routes)
	e.onlyIfNew = true
	err = s.appendEntry(e)
	return err == nil && d.DuplicateOf == 0, err
}

// HasAccepted reports whether an accepted delivery has this provider and id.
func (s *Store) HasAccepted(ctx context.Context, provider, id string) (found bool, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error { return rows.Scan(&found) },
		`SELECT EXISTS (SELECT 1 FROM deliveries INDEXED BY accepted_by_id WHERE `+sameID+`)`, provider, id)
	return found, err
}

func (s *Store) appendEntry(e *entry) error {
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
	onlyIfNew bool
	noRoom    bool // not an error, which would fail the rest of the group
}

// newEntry does all that can be done in the caller's goroutine, before the writer's turn.
func newEntry(d *delivery.Delivery, routes Routes) *entry {
	e := &entry{
		Delivery: d, routes: routes,
		headers: encodeHeader(d.Header), diagnosis: encodeDiagnosis(d.Diagnosis), checksum: crc32.ChecksumIEEE(d.Body),
	}
	const fixed = 128
	texts := len(d.Path) + len(d.Summary) + len(d.Title) + len(d.URL) + len(d.Text)
	e.size = int64(fixed + len(d.Body) + len(e.headers) + len(e.diagnosis) + texts)
	return e
}

func (e *entry) insert(t *txn) (err error) {
	e.DuplicateOf, err = t.firstWithID(e.Delivery, t.LastSeq+1)
	if err != nil || e.onlyIfNew && e.DuplicateOf != 0 {
		return err
	}
	fits, err := t.makeRoom(e.size)
	e.noRoom = !fits
	if err != nil || !fits {
		return err
	}
	t.LastSeq++
	e.Seq = t.LastSeq
	if err := e.queueForwards(t); err != nil {
		return err
	}
	err = t.exec(`INSERT INTO deliveries (
			seq, received_at, status, verdict, duplicate_of,
			app, subject, alias, revision, size,
			provider, action, board, actor, title, card, event_id, method, summary, url,
			diagnosis, path, text, probe, targets, particulars)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		e.Seq, e.ReceivedAt.UnixMicro(), int64(e.Status), string(e.Verdict), e.DuplicateOf,
		int64(e.App), int64(e.Subject), int64(e.Alias), e.size,
		e.Sender, e.Action, e.Board, e.Actor, e.Title, e.Card, e.ID, e.Method, e.Summary, e.URL,
		e.diagnosis, e.Path, e.Text, e.Probe, string(e.Targets), e.Particulars)
	if err != nil {
		return err
	}
	err = t.exec(`INSERT INTO requests VALUES (?, ?, ?, ?)`, e.Seq, int64(e.checksum), e.headers, e.Body)
	if err != nil || !e.Evictable() {
		return err
	}
	t.refusedCount, t.refusedSize = t.refusedCount+1, t.refusedSize+e.size
	return t.pruneToLimits()
}

// queueForwards stores the waiting forwards in the delivery's own transaction, so that a crash cannot lose them.
func (e *entry) queueForwards(t *txn) error {
	targets, err := e.dueTargets(t)
	if err != nil || len(targets) == 0 {
		return err
	}
	forwards := make([]delivery.Forward, len(targets))
	for i, target := range targets {
		forwards[i] = delivery.Forward{Target: target, Kind: delivery.OnArrival}
		err := t.exec(`INSERT INTO forwards (seq, target, kind) VALUES (?, ?, 'forward')`, e.Seq, target)
		if err != nil {
			return err
		}
	}
	e.App, e.Targets = delivery.AppWaiting, delivery.ResultsOf(forwards)
	return nil
}

// dueTargets leaves out a target that got this event when it was fetched: its late webhook is no retry by the sender.
func (e *entry) dueTargets(t *txn) ([]string, error) {
	if e.DuplicateOf == 0 {
		return e.routes.First, nil
	}
	if len(e.routes.Duplicate) == 0 {
		return nil, nil
	}
	var fetched delivery.TargetResults
	err := t.scan(`SELECT targets FROM deliveries WHERE seq = ? AND verdict = 'fetched'`,
		[]any{e.DuplicateOf}, &fetched)
	alreadySent := func(target string) bool { return fetched.Of(target) != delivery.NotForwarded }
	return slices.DeleteFunc(slices.Clone(e.routes.Duplicate), alreadySent), err
}

const sameID = `provider = ?1 AND event_id = ?2 AND event_id <> '' AND ` + isAccepted

// firstWithID finds the earliest accepted delivery that has the id of d, before a number.
func (t *txn) firstWithID(d *delivery.Delivery, before int64) (first int64, err error) {
	if d.ID != "" {
		err = t.scan(`SELECT seq FROM deliveries INDEXED BY accepted_by_id
			WHERE `+sameID+` AND seq < ?3 ORDER BY seq LIMIT 1`,
			[]any{d.Sender, d.ID, before}, &first)
	}
	return first, err
}

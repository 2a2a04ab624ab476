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
// synced to disk. It sets the delivery's Seq, DuplicateOf, App and Targets.
func (s *Store) Append(d *delivery.Delivery, routes Routes) error {
	return s.appendEntry(newEntry(d, routes))
}

// AppendNew is Append, unless history has the event already. If it has targets, a withheld copy does not count.
func (s *Store) AppendNew(d *delivery.Delivery, routes Routes) (stored bool, err error) {
	e := newEntry(d, routes)
	e.onlyIfNew = true
	err = s.appendEntry(e)
	return err == nil && !e.known, err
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
	batch     string // JSON
	onlyIfNew bool
	known     bool // so it was not stored
	noRoom    bool // not an error, which would fail the rest of the group
}

// newEntry does all that can be done in the caller's goroutine, before the writer's turn.
func newEntry(d *delivery.Delivery, routes Routes) *entry {
	e := &entry{
		Delivery: d, routes: routes,
		headers: encodeHeader(d.Header), diagnosis: encodeDiagnosis(d.Diagnosis), checksum: crc32.ChecksumIEEE(d.Body),
	}
	e.batch, e.OtherActions = encodeBatch(d)
	const fixed = 128
	texts := len(d.Path) + len(d.Summary) + len(d.Title) + len(d.URL) + len(d.Text) + 2*len(e.batch)
	e.size = int64(fixed + len(d.Body) + len(e.headers) + len(e.diagnosis) + texts)
	return e
}

func (e *entry) insert(t *txn) (err error) {
	if e.onlyIfNew {
		if e.known, err = t.ask(selectHasEvent, e.Sender, e.ID, len(e.routes.First) > 0); err != nil || e.known {
			return err
		}
	}
	if e.DuplicateOf, err = t.originalOf(e.Sender, e.EventIDs(), t.LastSeq+1); err != nil {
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
			diagnosis, path, text, probe, targets, particulars, withheld, batch, other_actions)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		e.Seq, e.ReceivedAt.UnixMicro(), int64(e.Status), string(e.Verdict), e.DuplicateOf,
		int64(e.App), int64(e.Subject), int64(e.Alias), e.size,
		e.Sender, e.Action, e.Board, e.Actor, e.Title, e.Card, e.ID, e.Method, e.Summary, e.URL,
		e.diagnosis, e.Path, e.Text, e.Probe, string(e.Targets), e.Particulars, e.Withheld, e.batch, e.OtherActions)
	if err == nil {
		err = e.insertBatch(t)
	}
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

func (e *entry) insertBatch(t *txn) (err error) {
	for _, event := range e.Batch {
		if err == nil && event.ID != "" && event.ID != e.ID {
			err = t.exec(`INSERT OR IGNORE INTO batch_events VALUES (?, ?, ?)`, e.Sender, event.ID, e.Seq)
		}
	}
	return err
}

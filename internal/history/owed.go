package history

import (
	"context"
	"database/sql"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
)

// This file decides whether a target is owed an event. An event is settled for a target
// once that target has taken any copy of it, or may have acted on one. delivery.ResultsOf sums that up for a row.

const (
	isWaiting = `kind = 'forward' AND status = 0 AND error = ''`
	isSettled = `kind <> 'edit' AND (status <> 0 OR error <> '') AND NOT settles_nothing`

	// targetLines is a delivery's targets column, in which instr can find a targetLine.
	targetLines = `char(10) || targets || char(10)`

	// selectSettled asks whether target ?3 has had event ?2 from a delivery other than ?4.
	// Unless ?5 is set, only a fetched copy counts, since a sender's own retries are passed on.
	selectSettled = `SELECT EXISTS (SELECT 1 FROM ` + copies + ` copy CROSS JOIN forwards USING (seq)
		WHERE seq <> ?4 AND (?5 OR verdict = 'fetched') AND target = ?3 AND ` + isSettled + `)`

	// selectQueued asks whether any copy of event ?2 still waits for a target, given as its targetLine.
	selectQueued = `SELECT EXISTS (SELECT 1 FROM ` + copies + ` WHERE instr(` + targetLines + `, ?3))`
)

// targetLine is how a delivery's targets column gives a target's result.
func targetLine(target string, result delivery.AppResult) string {
	return "\n" + delivery.ResultLine(target, result) + "\n"
}

// boolQuery runs a query that selects one truth value. The writer and the readers each have their own way.
type boolQuery func(query string, args ...any) (bool, error)

func (t *txn) ask(query string, args ...any) (truth bool, err error) {
	err = t.scan(query, args, &truth)
	return truth, err
}

func (s *Store) boolQuery(ctx context.Context) boolQuery {
	return func(query string, args ...any) (bool, error) { return scalar[bool](ctx, s, query, args...) }
}

// forEachEvent reports whether a query holds for every event of a delivery. It does not if they have no ids.
func (ask boolQuery) forEachEvent(d *delivery.Delivery, query string, args ...any) (all bool, err error) {
	for _, id := range d.EventIDs() {
		if all, err = ask(query, append([]any{d.Sender, id}, args...)...); !all {
			break
		}
	}
	return all, err
}

// isRedundant reports whether another copy has settled all of a delivery's events for a target.
// once means that the target takes no duplicates.
func (ask boolQuery) isRedundant(d *delivery.Delivery, target string, once bool) (bool, error) {
	return ask.forEachEvent(d, selectSettled, target, d.Seq, once || d.Verdict == delivery.Fetched)
}

// queueForwards stores the waiting forwards in the delivery's own transaction, so that a crash cannot lose them.
func (e *entry) queueForwards(t *txn) error {
	targets, err := e.owedTargets(t)
	if err != nil || len(targets) == 0 {
		return err
	}
	forwards := make([]delivery.Forward, len(targets))
	for i, target := range targets {
		forwards[i] = delivery.Forward{Target: target, Kind: delivery.OnArrival}
		err := t.exec(`INSERT INTO forwards (seq, target, kind, once) VALUES (?, ?, 'forward', ?)`,
			e.Seq, target, e.routes.takesOnce(target))
		if err != nil {
			return err
		}
	}
	e.App, e.Targets = delivery.AppWaiting, delivery.ResultsOf(forwards)
	return nil
}

func (r Routes) takesOnce(target string) bool { return !slices.Contains(r.Duplicate, target) }

// owedTargets lists the targets that a new delivery waits for. One for which another copy waits is among them,
// as that copy may yet settle nothing. It takes the duplicate mark off a delivery that a target would otherwise miss.
func (e *entry) owedTargets(t *txn) (owed []string, err error) {
	if e.DuplicateOf == 0 {
		return e.routes.First, nil
	}
	ask, someWouldMissIt := boolQuery(t.ask), false
	for _, target := range slices.Concat(e.routes.First, e.routes.Duplicate) {
		once := e.routes.takesOnce(target)
		redundant, err := ask.isRedundant(e.Delivery, target, once)
		if err != nil {
			return nil, err
		} else if redundant || slices.Contains(owed, target) {
			continue
		}
		owed = append(owed, target)
		if once {
			queued, err := ask.forEachEvent(e.Delivery, selectQueued, targetLine(target, delivery.AppWaiting))
			if err != nil {
				return nil, err
			}
			someWouldMissIt = someWouldMissIt || !queued
		}
	}
	if someWouldMissIt {
		e.DuplicateOf = 0
		owed = slices.DeleteFunc(owed, func(target string) bool { return !slices.Contains(e.routes.First, target) })
	}
	return owed, nil
}

// isOwed reports whether a delivery still waits for a target. It drops a forward that another copy has made needless.
func (s *Store) isOwed(ctx context.Context, d *delivery.Delivery, target string) (waits bool, err error) {
	var once bool
	err = s.each(ctx, func(rows *sql.Rows) error { waits = true; return rows.Scan(&once) },
		`SELECT once FROM deliveries CROSS JOIN forwards USING (seq)
		WHERE seq = ? AND target = ? AND kind = 'forward' AND instr(`+targetLines+`, ?)`,
		d.Seq, target, targetLine(target, delivery.AppWaiting))
	if err != nil || !waits {
		return false, err
	}
	if redundant, err := s.boolQuery(ctx).isRedundant(d, target, once); err != nil || !redundant {
		return err == nil, err
	}
	return false, s.write(func(t *txn) error {
		err := t.exec(`DELETE FROM forwards WHERE seq = ? AND target = ? AND `+isWaiting, d.Seq, target)
		if err != nil {
			return err
		}
		return t.sumUpForwards(d.Seq)
	})
}

// settlesNothing reports whether a target has still not had an event after this outcome. A sender's own request
// settles whatever the answer, as it would have without fizztap. A replay or a fetched copy may have been
// turned away for fizztap's signature or path.
func settlesNothing(f delivery.Forward, verdict delivery.Verdict) bool {
	madeByFizztap := f.Kind != delivery.OnArrival || verdict == delivery.Fetched
	return strings.HasPrefix(f.Error, delivery.NotSent) || madeByFizztap && f.RejectedBeforeHandler()
}

// Record stores the outcome of a forward that was waiting, or adds that of a replay.
// It does nothing for a delivery that has been cleared meanwhile.
func (s *Store) Record(d *delivery.Delivery, f delivery.Forward) error {
	const (
		columns = `status, error, url, sent_at, took, resigned, headers, body, sent_body, settles_nothing, kind`
		values  = `?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13`
	)
	statement := `UPDATE forwards SET (` + columns + `) = (` + values + `)
		WHERE seq = ?1 AND target = ?2 AND ` + isWaiting
	if f.Kind != delivery.OnArrival {
		statement = `INSERT INTO forwards (seq, target, ` + columns + `)
			SELECT seq, ?2, ` + values + ` FROM deliveries WHERE seq = ?1`
	}
	headers := encodeHeader(f.Header)
	f.SettlesNothing = settlesNothing(f, d.Verdict)
	return s.submit(&job{size: int64(len(headers) + len(f.Body) + len(f.SentBody)), apply: func(t *txn) error {
		err := t.exec(statement, d.Seq, f.Target, f.Status, f.Error, f.URL, f.SentAt.UnixMicro(), f.Took.Microseconds(),
			f.Resigned, headers, f.Body, f.SentBody, f.SettlesNothing, string(f.Kind))
		if err != nil {
			return err
		}
		return t.sumUpForwards(d.Seq)
	}})
}

// sumUpForwards keeps the results on the delivery's row, where lists can read it cheaply.
func (t *txn) sumUpForwards(seq int64) error {
	var f delivery.Forward
	var forwards []delivery.Forward
	err := t.scanEach(`SELECT target, kind, status, error, settles_nothing FROM forwards
		WHERE seq = ? ORDER BY sent_at, id`, []any{seq}, func() { forwards = append(forwards, f) },
		&f.Target, &f.Kind, &f.Status, &f.Error, &f.SettlesNothing)
	if err != nil {
		return err
	}
	t.Revision++
	results := delivery.ResultsOf(forwards)
	return t.exec(`UPDATE deliveries SET app = ?, targets = ?, revision = ? WHERE seq = ?`,
		int64(results.Worst()), string(results), t.Revision, seq)
}

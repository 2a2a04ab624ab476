package history

import (
	"context"
	"database/sql"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

const isWaiting = `kind = 'forward' AND status = 0 AND error = ''`

// Waiting lists, oldest first, up to limit deliveries after a cursor that wait for a target.
func (s *Store) Waiting(ctx context.Context, target string, after int64, limit int) (seqs []int64, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error {
		seqs = append(seqs, 0)
		return rows.Scan(&seqs[len(seqs)-1])
	}, `SELECT seq FROM forwards WHERE seq > ? AND target = ? AND `+isWaiting+` ORDER BY seq LIMIT ?`, after, target, limit)
	return seqs, err
}

// CountUndelivered counts the deliveries after a cursor that a target has not answered, and no replay has made up for.
func (s *Store) CountUndelivered(ctx context.Context, target string, after int64) (count int, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error { return rows.Scan(&count) },
		`SELECT count(*) FROM forwards f JOIN deliveries d USING (seq)
		WHERE seq > ? AND f.target = ? AND f.kind = 'forward' AND f.status = 0 AND d.app < 0`, after, target)
	return count, err
}

// Record stores the outcome of a forward that was waiting, or adds that of a replay.
// It does nothing for a delivery that has been cleared meanwhile.
func (s *Store) Record(seq int64, f delivery.Forward) error {
	statement := `UPDATE forwards SET (status, error, url, sent_at, took, resigned, headers, body) = (?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
		WHERE seq = ?1 AND target = ?2 AND kind = ?11 AND ` + isWaiting
	if f.Kind != delivery.OnArrival {
		statement = `INSERT INTO forwards SELECT NULL, seq, ?2, ?11, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10 FROM deliveries WHERE seq = ?1`
	}
	headers := encodeHeader(f.Header)
	return s.submit(&job{size: int64(len(headers) + len(f.Body)), apply: func(t *txn) error {
		err := t.exec(statement, seq, f.Target, f.Status, f.Error, f.URL, f.SentAt.UnixMicro(), f.Took.Microseconds(), f.Resigned, headers, f.Body, string(f.Kind))
		if err != nil {
			return err
		}
		return t.sumUpForwards(seq)
	}})
}

// sumUpForwards keeps the overall result on the delivery's row, where lists can read it cheaply.
func (t *txn) sumUpForwards(seq int64) error {
	stmt, err := t.prepare(selectForwards)
	if err != nil {
		return err
	}
	rows, err := stmt.Query(seq)
	if err != nil {
		return err
	}
	defer rows.Close()
	var forwards forwardList
	for rows.Next() {
		if err := forwards.read(rows); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	t.Revision++
	return t.exec(`UPDATE deliveries SET app = ?, revision = ? WHERE seq = ?`, int64(delivery.Overall(forwards)), t.Revision, seq)
}

const selectForwards = `SELECT target, kind, status, error, url, sent_at, took, resigned, headers, body FROM forwards WHERE seq = ? ORDER BY id`

func (s *Store) forwards(ctx context.Context, seq int64) (forwards forwardList, err error) {
	err = s.each(ctx, forwards.read, selectForwards, seq)
	return forwards, err
}

type forwardList []delivery.Forward

func (l *forwardList) read(rows *sql.Rows) error {
	var f delivery.Forward
	var sentAt, took int64
	var headers []byte
	err := rows.Scan(&f.Target, &f.Kind, &f.Status, &f.Error, &f.URL, &sentAt, &took, &f.Resigned, &headers, &f.Body)
	if sentAt > 0 {
		f.SentAt, f.Took, f.Header = time.UnixMicro(sentAt), time.Duration(took)*time.Microsecond, decodeHeader(headers)
	}
	*l = append(*l, f)
	return err
}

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
	return s.numbers(ctx, `SELECT seq FROM deliveries INDEXED BY undelivered
		WHERE app < 0 AND seq > ? AND instr(char(10) || targets || char(10), ?) ORDER BY seq LIMIT ?`,
		after, "\n"+string(delivery.ResultsOf([]delivery.Forward{{Target: target}}))+"\n", limit)
}

func (s *Store) numbers(ctx context.Context, query string, args ...any) (seqs []int64, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error {
		seqs = append(seqs, 0)
		return rows.Scan(&seqs[len(seqs)-1])
	}, query, args...)
	return seqs, err
}

// Backlog counts the deliveries that one target has not answered.
type Backlog struct {
	Waiting    int // not sent, unless a crash came before the answer
	Unanswered int // sent, so the app may have acted on them
}

// Backlogs returns the backlog of each target that has one, among the deliveries after a cursor.
func (s *Store) Backlogs(ctx context.Context, after int64) (map[string]Backlog, error) {
	backlogs := map[string]Backlog{}
	err := s.each(ctx, func(rows *sql.Rows) error {
		var targets delivery.TargetResults
		var count int
		err := rows.Scan(&targets, &count)
		for target, result := range targets.All() {
			backlog := backlogs[target]
			switch result {
			case delivery.AppWaiting:
				backlog.Waiting += count
			case delivery.AppUnreached:
				backlog.Unanswered += count
			default:
				continue
			}
			backlogs[target] = backlog
		}
		return err
	}, `SELECT targets, count(*) FROM deliveries INDEXED BY undelivered
		WHERE app < 0 AND seq > ? GROUP BY targets`, after)
	return backlogs, err
}

// Record stores the outcome of a forward that was waiting, or adds that of a replay.
// It does nothing for a delivery that has been cleared meanwhile.
func (s *Store) Record(seq int64, f delivery.Forward) error {
	statement := `UPDATE forwards SET (status, error, url, sent_at, took, resigned, headers, body, sent_body)
		= (?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?12)
		WHERE seq = ?1 AND target = ?2 AND kind = ?11 AND ` + isWaiting
	if f.Kind != delivery.OnArrival {
		statement = `INSERT INTO forwards
			SELECT NULL, seq, ?2, ?11, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?12 FROM deliveries WHERE seq = ?1`
	}
	headers := encodeHeader(f.Header)
	return s.submit(&job{size: int64(len(headers) + len(f.Body) + len(f.SentBody)), apply: func(t *txn) error {
		err := t.exec(statement, seq, f.Target, f.Status, f.Error, f.URL, f.SentAt.UnixMicro(), f.Took.Microseconds(),
			f.Resigned, headers, f.Body, string(f.Kind), f.SentBody)
		if err != nil {
			return err
		}
		return t.sumUpForwards(seq)
	}})
}

// sumUpForwards keeps the results on the delivery's row, where lists can read it cheaply.
func (t *txn) sumUpForwards(seq int64) error {
	var f delivery.Forward
	var forwards []delivery.Forward
	err := t.scanEach(`SELECT target, kind, status, error FROM forwards WHERE seq = ? ORDER BY id`, []any{seq},
		func() { forwards = append(forwards, f) }, &f.Target, &f.Kind, &f.Status, &f.Error)
	if err != nil {
		return err
	}
	t.Revision++
	results := delivery.ResultsOf(forwards)
	return t.exec(`UPDATE deliveries SET app = ?, targets = ?, revision = ? WHERE seq = ?`,
		int64(results.Worst()), string(results), t.Revision, seq)
}

const selectForwards = `SELECT target, kind, status, error, url, sent_at, took, resigned, headers, body, sent_body
	FROM forwards WHERE seq = ? ORDER BY id`

func (s *Store) forwards(ctx context.Context, seq int64) (forwards forwardList, err error) {
	err = s.each(ctx, forwards.read, selectForwards, seq)
	return forwards, err
}

type forwardList []delivery.Forward

func (l *forwardList) read(rows *sql.Rows) error {
	var f delivery.Forward
	var sentAt, took int64
	var headers []byte
	err := rows.Scan(&f.Target, &f.Kind, &f.Status, &f.Error, &f.URL, &sentAt, &took, &f.Resigned,
		&headers, &f.Body, &f.SentBody)
	if sentAt > 0 {
		f.SentAt, f.Took, f.Header = time.UnixMicro(sentAt), time.Duration(took)*time.Microsecond, decodeHeader(headers)
	}
	*l = append(*l, f)
	return err
}

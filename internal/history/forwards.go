package history

import (
	"context"
	"database/sql"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Waiting lists, oldest first, up to limit deliveries after a cursor that wait for a target.
func (s *Store) Waiting(ctx context.Context, target string, after int64, limit int) (seqs []int64, err error) {
	return column[int64](ctx, s, `SELECT seq FROM deliveries INDEXED BY undelivered
		WHERE app < 0 AND seq > ? AND instr(`+targetLines+`, ?) ORDER BY seq LIMIT ?`,
		after, targetLine(target, delivery.AppWaiting), limit)
}

// SampleBacklog picks, of what is undelivered to a target, one delivery for each sender and source of a secret.
func (s *Store) SampleBacklog(ctx context.Context, target string) (seqs []int64, err error) {
	return column[int64](ctx, s, `SELECT min(seq) FROM deliveries INDEXED BY undelivered
		WHERE app < 0 AND (instr(`+targetLines+`, ?) OR instr(`+targetLines+`, ?))
		GROUP BY provider, verdict, diagnosis ->> 'source'`,
		targetLine(target, delivery.AppWaiting), targetLine(target, delivery.AppUnreached))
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

const selectForwards = `SELECT target, kind, status, error, url, sent_at, took, resigned, headers, body, sent_body,
	settles_nothing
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
		&headers, &f.Body, &f.SentBody,
		&f.SettlesNothing)
	if sentAt > 0 {
		f.SentAt, f.Took, f.Header = time.UnixMicro(sentAt), time.Duration(took)*time.Microsecond, decodeHeader(headers)
	}
	*l = append(*l, f)
	return err
}

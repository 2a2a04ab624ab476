package history

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Reading goes page by page, so that a slow reader holds no transaction open.
const (
	pageRows  = 512
	pageBytes = 4 << 20
)

const (
	rowColumns = `seq, received_at, status, verdict, duplicate_of, app, subject,
		provider, action, board, actor, title, card, probe, targets, substr(text, 1, 100),
		iif(verdict = 'fetched', instr(diagnosis, '"outdated":true') > 0, 0), other_actions`
	describedColumns = rowColumns + `, alias, event_id, method, summary, url, diagnosis, path, text, particulars,
		withheld, batch`
)

const selectWithRequest = `SELECT ` + describedColumns + `, revision, checksum, headers, body
	FROM deliveries JOIN requests USING (seq)`

var selects = [...]string{
	delivery.RowOnly:     `SELECT ` + rowColumns + ` FROM deliveries`,
	delivery.Described:   `SELECT ` + describedColumns + ` FROM deliveries`,
	delivery.WithRequest: selectWithRequest,
	delivery.Whole:       selectWithRequest,
}

// Span is a stretch of history. The zero value is all of it, oldest first.
type Span struct {
	After       int64
	Through     int64 // 0 for no end
	NewestFirst bool
}

// Scan reads the deliveries in a span, as deep as asked. An error ends it.
func (s *Store) Scan(ctx context.Context, span Span, depth delivery.Depth) iter.Seq2[*delivery.Delivery, error] {
	return s.paged(ctx, span, depth, "")
}

// GetEach reads the deliveries with these numbers, which are in rising or in
// falling order, as deep as asked. It leaves out any that is gone. An error ends it.
func (s *Store) GetEach(ctx context.Context, seqs []int64, depth delivery.Depth) iter.Seq2[*delivery.Delivery, error] {
	list, _ := json.Marshal(seqs) // it holds only numbers
	span := Span{NewestFirst: !slices.IsSorted(seqs)}
	return s.paged(ctx, span, depth, ` AND seq IN (SELECT value FROM json_each(?))`, string(list))
}

// paged reads the deliveries in a span that also meet a condition, if there is one.
func (s *Store) paged(
	ctx context.Context, span Span, depth delivery.Depth, condition string, args ...any,
) iter.Seq2[*delivery.Delivery, error] {
	span.Through = cmp.Or(span.Through, math.MaxInt64)
	rest := ` WHERE seq > ? AND seq <= ?` + condition + orderBySeq(span.NewestFirst)
	return func(yield func(*delivery.Delivery, error) bool) {
		for more := true; more; {
			var page []*delivery.Delivery
			var err error
			page, more, err = s.page(ctx, depth, rest, append([]any{span.After, span.Through}, args...)...)
			for _, d := range page {
				if span.NewestFirst {
					span.Through = d.Seq - 1
				} else {
					span.After = d.Seq
				}
				if !yield(d, nil) {
					return
				}
			}
			if err != nil {
				yield(nil, err)
				return
			}
		}
	}
}

// Get reads one delivery whole.
func (s *Store) Get(ctx context.Context, seq int64) (*delivery.Delivery, error) {
	return s.GetTo(ctx, seq, delivery.Whole)
}

// GetTo reads one delivery, as deep as asked.
func (s *Store) GetTo(ctx context.Context, seq int64, depth delivery.Depth) (*delivery.Delivery, error) {
	page, _, err := s.page(ctx, depth, ` WHERE seq = ?`, seq)
	if err != nil {
		return nil, err
	}
	if len(page) == 0 {
		return nil, fmt.Errorf("%w: %d", ErrNotFound, seq)
	}
	return page[0], nil
}

// Newest returns the number of the latest delivery that is still stored, or 0.
func (s *Store) Newest(ctx context.Context) (int64, error) {
	return scalar[int64](ctx, s, `SELECT coalesce(max(seq), 0) FROM deliveries`)
}

// State reads the counters.
func (s *Store) State(ctx context.Context) (state State, err error) {
	err = s.row(ctx, `SELECT `+lastSeq+`, revision, clears, pruned_through FROM state`, nil,
		&state.LastSeq, &state.Revision, &state.Clears, &state.PrunedThrough)
	return state, err
}

// Revised reads the rows that have changed since a revision.
func (s *Store) Revised(ctx context.Context, since int64) (revised []delivery.Row, err error) {
	r := newRowScanner(delivery.RowOnly)
	err = s.each(ctx, func(rows *sql.Rows) error {
		d, err := r.read(rows)
		revised = append(revised, d.Row)
		return err
	}, selects[delivery.RowOnly]+` INDEXED BY revised WHERE revision > 0 AND revision > ?`, since)
	return revised, err
}

// page reads until the query ends or the page is full, and reports which. On an error, it returns the rows so far.
func (s *Store) page(
	ctx context.Context, depth delivery.Depth, rest string, args ...any,
) (page []*delivery.Delivery, full bool, err error) {
	r, size := newRowScanner(depth), 0
	var forwarded []*delivery.Delivery
	err = s.each(ctx, func(rows *sql.Rows) error {
		d, err := r.read(rows)
		if err != nil {
			return err
		}
		page, size = append(page, d), size+len(d.Body)+len(d.Text)+len(d.Path)
		// An edited replay leaves no result on the row, only a revision.
		if depth == delivery.Whole && (d.App != delivery.NotForwarded || r.revision > 0) {
			forwarded = append(forwarded, d)
		}
		full = len(page) == pageRows || size >= pageBytes
		if full {
			return errEnough
		}
		return nil
	}, selects[depth]+rest, args...)
	for _, d := range forwarded {
		if err == nil {
			d.Forwards, err = s.forwards(ctx, d.Seq)
		}
	}
	return page, full, err
}

// rowScanner scans into plain types, which database/sql assigns without reflection.
type rowScanner struct {
	depth                                                              delivery.Depth
	into                                                               []any
	d                                                                  delivery.Delivery
	receivedAt, status, app, subject, alias, checksum, probe, revision int64
	outdated, withheld                                                 int64
	verdict, diagnosis, targets, batch                                 string
	headers, body                                                      []byte
}

func newRowScanner(depth delivery.Depth) *rowScanner {
	r := &rowScanner{depth: depth}
	d := &r.d
	r.into = []any{
		&d.Seq, &r.receivedAt, &r.status, &r.verdict, &d.DuplicateOf, &r.app, &r.subject,
		&d.Sender, &d.Action, &d.Board, &d.Actor, &d.Title, &d.Card, &r.probe, &r.targets, &d.Excerpt, &r.outdated,
		&d.OtherActions,
	}
	if depth >= delivery.Described {
		r.into = append(r.into,
			&r.alias, &d.ID, &d.Method, &d.Summary, &d.URL, &r.diagnosis, &d.Path, &d.Text, &d.Particulars,
			&r.withheld, &r.batch)
	}
	if depth >= delivery.WithRequest {
		r.into = append(r.into, &r.revision, &r.checksum, &r.headers, &r.body)
	}
	return r
}

func (r *rowScanner) read(rows *sql.Rows) (*delivery.Delivery, error) {
	err := rows.Scan(r.into...)
	d := r.d
	if err != nil {
		return &d, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	d.ReceivedAt, d.Status, d.Verdict = time.UnixMicro(r.receivedAt), int(r.status), delivery.Verdict(r.verdict)
	d.App, d.Subject, d.Alias = delivery.AppResult(r.app), delivery.Subject(r.subject), delivery.Subject(r.alias)
	d.Probe, d.Outdated, d.Targets = r.probe != 0, r.outdated != 0, delivery.TargetResults(r.targets)
	d.Excerpt, _, _ = strings.Cut(strings.TrimSpace(d.Excerpt), "\n")
	d.Excerpt = strings.TrimSuffix(d.Excerpt, "\r")
	if r.depth >= delivery.Described && json.Unmarshal([]byte(r.diagnosis), &d.Diagnosis) != nil {
		return &d, ErrDamaged
	}
	d.Withheld = r.withheld != 0
	if d.Batch, err = decodeBatch(r.batch); err != nil {
		return &d, err
	}
	if r.depth >= delivery.WithRequest {
		d.Header, d.Body = decodeHeader(r.headers), r.body
		return &d, checkBody(d.Seq, d.Body, r.checksum)
	}
	return &d, nil
}

// checkBody finds damage that SQLite does not, as it checks its structure but not the values in it.
func checkBody(seq int64, body []byte, checksum int64) error {
	if int64(crc32.ChecksumIEEE(body)) != checksum {
		return fmt.Errorf("delivery %d cannot be read, as %w: fizztap clear %[1]d removes it", seq, ErrBodyDamaged)
	}
	return nil
}

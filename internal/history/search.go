package history

import (
	"bytes"
	"context"
	"database/sql"
	"iter"
	"net/http"
	"runtime"
	"slices"
	"sync"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
)

const (
	// stretchSize is how many numbers one goroutine searches at a time.
	stretchSize = 1024
	// maxSearchers leaves some of the read connections to the rest of the program.
	maxSearchers = 4
)

// Found is what a search has found since it last reported.
type Found struct {
	Seqs    []int64 // the deliveries that match, in the span's order
	Reached int64   // the search has covered the span up to this number, or down to it
	// Searched and Of count numbers, for showing progress.
	Searched, Of int64
}

// Search finds the deliveries in a span that match a query, as [Store.Scan] and
// [filter.Query.Match] would, but on several cores and without reading more than the
// query needs. It yields every few stretches, even without a match, so that
// the caller can show progress or stop. An error ends it.
func (s *Store) Search(ctx context.Context, span Span, q filter.Query) iter.Seq2[Found, error] {
	return func(yield func(Found, error) bool) {
		stretches, err := s.stretches(ctx, span)
		if err != nil {
			yield(Found{}, err)
			return
		}
		var searched int64
		for round := range slices.Chunk(stretches, min(runtime.GOMAXPROCS(0), maxSearchers)) {
			found, err := s.searchTogether(ctx, round, q)
			searched += size(round)
			found.Searched, found.Of = searched, size(stretches)
			if !yield(found, err) || err != nil {
				return
			}
		}
	}
}

func size(stretches []Span) int64 {
	first, last := stretches[0], stretches[len(stretches)-1]
	return max(first.Through, last.Through) - min(first.After, last.After)
}

// searchTogether gives each of several neighbouring stretches a goroutine.
func (s *Store) searchTogether(ctx context.Context, stretches []Span, q filter.Query) (all Found, err error) {
	found, errs := make([]Found, len(stretches)), make([]error, len(stretches))
	var searchers sync.WaitGroup
	for i, stretch := range stretches {
		searchers.Go(func() { found[i], errs[i] = s.searchStretch(ctx, stretch, q) })
	}
	searchers.Wait()
	for i := range stretches {
		all.Seqs, all.Reached = append(all.Seqs, found[i].Seqs...), found[i].Reached
		if errs[i] != nil {
			return all, errs[i]
		}
	}
	return all, nil
}

// stretches cuts up the part of a span that holds deliveries.
func (s *Store) stretches(ctx context.Context, span Span) (stretches []Span, err error) {
	var oldest, newest int64
	err = s.row(ctx, `SELECT coalesce((SELECT min(seq) FROM deliveries), 1),
		coalesce((SELECT max(seq) FROM deliveries), 0)`, nil, &oldest, &newest)
	if span.Through != 0 {
		newest = min(newest, span.Through)
	}
	for after := max(span.After, oldest-1); after < newest; after += stretchSize {
		through := min(after+stretchSize, newest)
		stretches = append(stretches, Span{After: after, Through: through, NewestFirst: span.NewestFirst})
	}
	if span.NewestFirst {
		slices.Reverse(stretches)
	}
	return stretches, err
}

// searchStretch searches one stretch. On an error, it returns the matches so far.
func (s *Store) searchStretch(ctx context.Context, span Span, q filter.Query) (Found, error) {
	found := Found{Reached: span.Through}
	if span.NewestFirst {
		found.Reached = span.After + 1
	}
	ofBody, others := q.SplitByBody()
	candidates := s.Scan(ctx, span, others.Depth())
	var bodyErr error
	if !ofBody.Empty() {
		var seqs []int64
		seqs, bodyErr = s.searchBodies(ctx, span, ofBody)
		if others.Empty() {
			found.Seqs = seqs
			return found, bodyErr
		}
		candidates = s.GetEach(ctx, seqs, others.Depth())
	}
	for d, err := range candidates {
		if err != nil {
			return found, err
		}
		if others.Match(d) {
			found.Seqs = append(found.Seqs, d.Seq)
		}
	}
	return found, bodyErr
}

// searchBodies reads only the requests table, since a delivery's other columns cost more than its body.
func (s *Store) searchBodies(ctx context.Context, span Span, q filter.Query) (seqs []int64, err error) {
	var seq, checksum int64
	var headers, body sql.RawBytes
	d := delivery.Delivery{Request: delivery.Request{Header: http.Header{}}}
	err = s.each(ctx, func(rows *sql.Rows) error {
		if err := rows.Scan(&seq, &checksum, &headers, &body); err != nil {
			return err
		}
		if err := checkBody(seq, body, checksum); err != nil {
			return err
		}
		d.Body = body
		d.Header.Set("Content-Type", storedContentType(headers))
		if q.Match(&d) {
			seqs = append(seqs, seq)
		}
		return ctx.Err()
	}, `SELECT seq, checksum, headers, body FROM requests WHERE seq > ? AND seq <= ?`+orderBySeq(span.NewestFirst),
		span.After, span.Through)
	return seqs, err
}

func storedContentType(headers []byte) string {
	for line := range bytes.Lines(headers) {
		if value, found := bytes.CutPrefix(line, []byte("Content-Type: ")); found {
			return string(bytes.TrimSuffix(value, []byte("\n")))
		}
	}
	return ""
}

func orderBySeq(newestFirst bool) string {
	if newestFirst {
		return ` ORDER BY seq DESC`
	}
	return ` ORDER BY seq`
}

package fizzyapi

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

const parallelBoards = 4

// eachBoard works on a few boards at a time, and returns each one's result.
func eachBoard[B any](ctx context.Context, boards []B, work func(context.Context, B) error) []error {
	ctx, cancel := context.WithTimeout(ctx, listTimeout)
	defer cancel()
	results := make([]error, len(boards))
	var group errgroup.Group
	group.SetLimit(parallelBoards)
	for i, b := range boards {
		group.Go(func() error { results[i] = work(ctx, b); return nil })
	}
	_ = group.Wait()
	return results
}

// firstRetryable picks the one failure to report. A temporary one comes first, so
// that the caller retries until only lasting ones remain.
func firstRetryable(results []error) error {
	if i := slices.IndexFunc(results, Temporary); i >= 0 {
		return results[i]
	}
	return cmp.Or(results...)
}

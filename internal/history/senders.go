package history

import (
	"context"
	"slices"
)

// UncheckedSenders names the senders whose latest event was accepted without a check.
func (s *Store) UncheckedSenders(ctx context.Context) ([]string, error) {
	return column[string](ctx, s, `SELECT provider FROM (
			SELECT provider, verdict, max(seq) FROM deliveries
			WHERE seq > (SELECT max(seq) FROM deliveries) - ? AND NOT probe AND verdict <> 'fetched' GROUP BY provider
		) WHERE verdict = 'unchecked' ORDER BY provider`, recent)
}

// recent is how many deliveries are looked through for senders, so that a large history does not slow the start.
const recent = 10_000

// LatestFrom lists up to limit of a sender's latest events that came as requests, oldest first.
func (s *Store) LatestFrom(ctx context.Context, sender string, limit int) ([]int64, error) {
	seqs, err := column[int64](ctx, s, `SELECT seq FROM deliveries
		WHERE provider = ? AND NOT probe AND verdict <> 'fetched' ORDER BY seq DESC LIMIT ?`, sender, limit)
	slices.Reverse(seqs)
	return seqs, err
}

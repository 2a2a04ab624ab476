package history

import (
	"context"
)

// CountWithID counts the deliveries, accepted or refused, that have this provider and id.
// Anyone can fill history with refusals, so it looks only among the latest of those.
func (s *Store) CountWithID(ctx context.Context, provider, id string) (int, error) {
	return scalar[int](ctx, s, `SELECT
		(SELECT count(*) FROM (SELECT 1 FROM deliveries INDEXED BY accepted_by_id WHERE `+sameID+` LIMIT 500)) +
		(SELECT count(*) FROM (
			SELECT provider, event_id, probe FROM deliveries INDEXED BY refused
			WHERE `+isRefused+` ORDER BY seq DESC LIMIT 500
		) WHERE provider = ?1 AND event_id = ?2 AND NOT probe)`, provider, id)
}

package history

import (
	"context"

	"github.com/fizztap/fizztap/internal/delivery"
)

// A card's story leaves out failed deliveries, which anyone may have written, and duplicates, which are out of date.
const inStory = `seq < ?2 AND duplicate_of = 0 AND subject <> 0 AND ` + isAccepted

// latestAbout selects a subject's latest delivery that meets a condition. It
// walks back through the stretches of the index until one has it.
func latestAbout(condition string) string {
	return ` WHERE seq = (WITH RECURSIVE walk(stretch, found) AS (
		SELECT (min(?2, (SELECT max(seq) FROM deliveries)) >> 11) + 1, NULL
		UNION ALL
		SELECT stretch - 1, (SELECT seq FROM deliveries INDEXED BY accepted_by_subject
			WHERE seq >> 11 = stretch - 1 AND subject = ?1 AND ` + inStory + ` AND ` + condition + `
			ORDER BY seq DESC LIMIT 1)
		FROM walk WHERE found IS NULL AND stretch > (SELECT min(seq) FROM deliveries) >> 11
	) SELECT max(found) FROM walk)`
}

var (
	latestTitled = latestAbout(`title <> ''`)
	latestState  = latestAbout(`(?3 = '' OR action <> ?3)`)
)

// Few payloads need an alias, and an index would slow every delivery. So there is none, and the search is bounded.
const latestAliased = ` NOT INDEXED WHERE alias = ?1 AND ` + inStory + ` AND title <> ''
	AND seq > min(?2, (SELECT max(seq) FROM deliveries)) - 20000 ORDER BY seq DESC LIMIT 1`

// Memory looks things up among the deliveries that came before a given one.
type Memory struct {
	store   *Store
	before  int64
	skipped string // an action
}

// Before returns what was known before the delivery with this number.
func (s *Store) Before(seq int64) Memory { return Memory{store: s, before: seq} }

// Skipping returns a memory whose Previous passes over the deliveries with an action.
func (m Memory) Skipping(action string) Memory {
	m.skipped = action
	return m
}

// Recall returns the latest labels that name a card, by its alias if one is given.
// A read error is reported as not found, so that it cannot fail the delivery that is being described.
func (m Memory) Recall(subject, alias delivery.Subject) (delivery.Labels, bool) {
	query, key := latestTitled, subject
	if alias != 0 {
		query, key = latestAliased, alias
	}
	page, _, err := m.store.page(context.Background(), delivery.RowOnly, query, int64(key), m.before)
	if err != nil || len(page) == 0 {
		return delivery.Labels{}, false
	}
	return page[0].Labels, true
}

// Previous reads the latest accepted delivery about a subject, or returns nil.
func (m Memory) Previous(ctx context.Context, subject delivery.Subject) (*delivery.Delivery, error) {
	page, _, err := m.store.page(ctx, delivery.Whole, latestState, int64(subject), m.before, m.skipped)
	if err != nil || len(page) == 0 {
		return nil, err
	}
	return page[0], nil
}

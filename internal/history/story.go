package history

import (
	"context"
	"database/sql"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Only accepted deliveries teach, and a duplicate would teach what is out of date.
const (
	teaches      = ` duplicate_of = 0 AND subject <> 0 AND ` + isAccepted
	aboutSubject = ` INDEXED BY accepted_by_subject WHERE subject = ? AND seq < ? AND` + teaches
	// Few payloads need an alias, so it has no index to slow every delivery, and the search is bounded instead.
	aboutAlias = ` NOT INDEXED WHERE alias = ?1 AND seq < ?2 AND seq > min(?2, (SELECT last_seq FROM state)) - 20000 AND` + teaches
	latestName = ` AND title <> '' ORDER BY seq DESC LIMIT 1`
)

// Memory answers from the deliveries before one.
type Memory struct {
	store  *Store
	before int64
}

// Before returns what was known before the delivery with this number.
func (s *Store) Before(seq int64) Memory { return Memory{s, seq} }

// Recall returns the latest labels that name a card, by its alias if one is given.
// A failure to read counts as not knowing: it must not cost the delivery that asks.
func (m Memory) Recall(subject, alias delivery.Subject) (delivery.Labels, bool) {
	rest, key := aboutSubject, subject
	if alias != 0 {
		rest, key = aboutAlias, alias
	}
	page, _, err := m.store.page(context.Background(), delivery.RowOnly, rest+latestName, int64(key), m.before)
	if err != nil || len(page) == 0 {
		return delivery.Labels{}, false
	}
	return page[0].Labels, true
}

// Earlier lists the latest accepted deliveries about a subject, newest first, leaving out comments on Fizzy cards.
func (m Memory) Earlier(ctx context.Context, subject delivery.Subject, limit int) (seqs []int64, err error) {
	err = m.store.each(ctx, func(rows *sql.Rows) error {
		seqs = append(seqs, 0)
		return rows.Scan(&seqs[len(seqs)-1])
	}, `SELECT seq FROM deliveries`+aboutSubject+` AND action <> 'comment_created' ORDER BY seq DESC LIMIT ?`, int64(subject), m.before, limit)
	return seqs, err
}

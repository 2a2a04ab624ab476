package history

import (
	"context"
	"database/sql"
)

// SetBookmark durably notes a reader's place in something outside history, such as a board's activity feed.
func (s *Store) SetBookmark(key, value string) error {
	return s.submit(&job{apply: func(t *txn) error {
		return t.exec(`REPLACE INTO bookmarks VALUES (?, ?)`, key, value)
	}})
}

// Bookmark returns what was last noted under a key, or "".
func (s *Store) Bookmark(ctx context.Context, key string) (value string, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error { return rows.Scan(&value) },
		`SELECT value FROM bookmarks WHERE key = ?`, key)
	return value, err
}

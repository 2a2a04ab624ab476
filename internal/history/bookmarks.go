package history

import (
	"context"
)

// SetBookmark durably notes a reader's place in something outside history, such as a board's activity feed.
func (s *Store) SetBookmark(key, value string) error {
	return s.write(func(t *txn) error { return t.exec(`REPLACE INTO bookmarks VALUES (?, ?)`, key, value) })
}

// Bookmark returns what was last noted under a key, or "".
func (s *Store) Bookmark(ctx context.Context, key string) (string, error) {
	return scalar[string](ctx, s, `SELECT value FROM bookmarks WHERE key = ?`, key)
}

package history

import (
	"context"
	"database/sql"
)

// SetAddress notes where the monitor listens, for the commands that run beside it.
func (s *Store) SetAddress(address string) error {
	return s.submit(&job{apply: func(t *txn) error { return t.exec(`UPDATE state SET address = ?`, address) }})
}

// Address returns where the latest monitor listened.
func (s *Store) Address(ctx context.Context) (address string, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error { return rows.Scan(&address) }, `SELECT address FROM state`)
	return address, err
}

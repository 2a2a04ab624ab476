package history

import (
	"context"
	"database/sql"
	"fmt"
	"os"
)

// SetAddress notes where the monitor listens, for the commands that run beside it.
func (s *Store) SetAddress(address string) error {
	return s.submit(&job{apply: func(t *txn) error {
		return t.exec(`UPDATE state SET address = ?, process_id = ?`, address, os.Getpid())
	}})
}

// Address returns where the latest monitor listened.
func (s *Store) Address(ctx context.Context) (address string, err error) {
	err = s.each(ctx, func(rows *sql.Rows) error { return rows.Scan(&address) }, `SELECT address FROM state`)
	return address, err
}

// holder describes the monitor that has locked the file, with its process and address if those can be read.
func (s *Store) holder() string {
	const unknown = "another monitor"
	db, err := connect(s.path, "mode=ro")
	if err != nil {
		return unknown
	}
	defer db.Close()
	var address string
	var process int
	if db.QueryRow(`SELECT address FROM state`).Scan(&address) != nil || address == "" {
		return unknown
	}
	if db.QueryRow(`SELECT process_id FROM state`).Scan(&process) != nil { // version 1 did not keep it
		return fmt.Sprintf("%s (at %s)", unknown, address)
	}
	return fmt.Sprintf("%s (process %d, at %s)", unknown, process, address)
}

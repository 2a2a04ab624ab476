package history

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/gofrs/flock"
)

// SetAddress notes where the monitor listens, for the commands that run beside it.
func (s *Store) SetAddress(address string) error {
	return s.write(func(t *txn) error {
		return t.exec(`UPDATE state SET address = ?, process_id = ?`, address, os.Getpid())
	})
}

// Address returns where the latest monitor listened.
func (s *Store) Address(ctx context.Context) (string, error) {
	return scalar[string](ctx, s, `SELECT address FROM state`)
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

// CheckMonitor returns an error unless a monitor is running on this history, and the store can see what it adds.
func (s *Store) CheckMonitor() error {
	probe := flock.New(s.path+lockSuffix, flock.SetFlag(os.O_RDONLY))
	defer probe.Close()
	free, err := probe.TryRLock()
	switch {
	case free || errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("no monitor is running on history %s: start fizztap, or pass the --history that it uses",
			s.path)
	case s.copyDir != "":
		return s.errOlderMonitor()
	}
	return s.explain(err)
}

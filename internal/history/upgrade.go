package history

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// upgradeBesideMonitor brings an older file up to date for a command that is not the monitor.
func (s *Store) upgradeBesideMonitor(mode Mode, limits Limits) error {
	unlock, err := s.lockForUpgrade()
	if err == nil {
		s.writer, err = startWriter(s, limits)
		unlock()
		err = s.explain(err)
	}
	if err != nil && mode == Read && s.readUpgradedCopy(limits) == nil {
		return nil
	}
	return err
}

// lockForUpgrade keeps the format from changing under an older monitor, which could then store nothing.
func (s *Store) lockForUpgrade() (unlock func(), err error) {
	const patience, retry = time.Second, 20 * time.Millisecond
	lock := s.newLock()
	for start := time.Now(); time.Since(start) < patience; time.Sleep(retry) {
		if locked, err := lock.TryLock(); locked || err != nil {
			return func() { _ = lock.Unlock() }, s.explain(err)
		}
		// The lock may belong to a process of this version, which upgrades the file itself.
		if version, err := s.inspect(false); err != nil || version == len(migrations) {
			return func() {}, err
		}
	}
	return nil, s.errOlderMonitor()
}

func (s *Store) errOlderMonitor() error {
	return fmt.Errorf("history %s is in an older format, and in use by %s: "+
		"restart that monitor with this fizztap, which upgrades the file", s.path, s.holder())
}

// readUpgradedCopy serves a file that is read-only, or in use by an older monitor.
func (s *Store) readUpgradedCopy(limits Limits) (err error) {
	if s.copyDir, err = os.MkdirTemp("", "fizztap-history-"); err != nil {
		return err
	}
	path := filepath.Join(s.copyDir, "history.db")
	if _, err := s.reads.Exec(`VACUUM INTO ?`, path); err != nil {
		return err
	}
	c, err := openConn(path, limits)
	if err != nil {
		return err
	}
	if err := errors.Join(c.close(), s.reads.Close()); err != nil {
		return err
	}
	return s.readFrom(path)
}

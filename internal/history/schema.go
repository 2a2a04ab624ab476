package history

import (
	"fmt"
	"os"
)

// applicationID marks the file as ours: "fztp".
const applicationID = 0x667a7470

// A file up to this size is checked for damage when it is opened. A larger one is checked as it is read, to start fast.
const checkedWhole = 32 << 20

// inspect returns the file's version, or 0 if it is still empty.
func (s *Store) inspect(thorough bool) (int, error) {
	var id, version, tables int
	err := s.reads.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&id, &version, &tables)
	info, statErr := os.Stat(s.path)
	switch {
	case err != nil:
		return 0, s.explain(err)
	case statErr != nil:
		return 0, s.explain(statErr)
	case info.Size()%512 != 0: // SQLite takes a one-byte file for an empty one, and pads a cut page
		return 0, s.explain(ErrDamaged)
	case id == 0 && version == 0 && tables == 0:
		return 0, nil
	case id != applicationID || version < 1:
		return 0, s.explain(ErrDamaged)
	case version > len(migrations):
		return 0, fmt.Errorf("history %s is from a newer fizztap (format %d; this one reads up to %d), "+
			"and was left untouched: upgrade, or pass --history with another file", s.path, version, len(migrations))
	case !thorough || info.Size() > checkedWhole:
		return version, nil
	}
	var result string
	if err = s.reads.QueryRow(`PRAGMA quick_check(1)`).Scan(&result); err == nil && result != "ok" {
		err = ErrDamaged
	}
	return version, s.explain(err)
}

// migrate brings the file up to date in one transaction, so that a crash leaves the old version whole.
func (c *conn) migrate() error {
	return c.transaction(func() error {
		var version int
		if err := c.scan(`PRAGMA user_version`, nil, &version); err != nil {
			return err
		}
		for _, step := range migrations[min(version, len(migrations)):] {
			if err := c.script(step); err != nil {
				return err
			}
		}
		// Written even when nothing changed, to learn at the start if the file cannot be written.
		return c.script(fmt.Sprintf(`PRAGMA application_id = %d; PRAGMA user_version = %d`,
			applicationID, max(version, len(migrations))))
	})
}

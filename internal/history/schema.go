package history

import (
	"fmt"
	"os"
)

// applicationID marks the file as ours: "fztp".
const applicationID = 0x667a7470

// migrations[n] takes a file from version n to n+1. A released entry never changes.
var migrations = []string{`
CREATE TABLE state (
	last_seq       INTEGER NOT NULL, -- as of the last removal, so that none frees a number
	revision       INTEGER NOT NULL, -- counts changes to existing deliveries
	clears         INTEGER NOT NULL,
	pruned_through INTEGER NOT NULL,
	refused_count  INTEGER NOT NULL,
	refused_size   INTEGER NOT NULL,
	address        TEXT NOT NULL     -- where the latest monitor listened
);
INSERT INTO state VALUES (0, 0, 0, 0, 0, 0, '');

CREATE TABLE deliveries (
	seq          INTEGER PRIMARY KEY,
	received_at  INTEGER NOT NULL, -- Unix microseconds
	status       INTEGER NOT NULL,
	verdict      TEXT NOT NULL,
	duplicate_of INTEGER NOT NULL,
	app          INTEGER NOT NULL,
	subject      INTEGER NOT NULL,
	alias        INTEGER NOT NULL,
	revision     INTEGER NOT NULL,
	size         INTEGER NOT NULL,
	provider     TEXT NOT NULL,
	action       TEXT NOT NULL,
	board        TEXT NOT NULL,
	actor        TEXT NOT NULL,
	title        TEXT NOT NULL,
	card         TEXT NOT NULL,
	event_id     TEXT NOT NULL,
	method       TEXT NOT NULL,
	summary      TEXT NOT NULL,
	url          TEXT NOT NULL,
	diagnosis    TEXT NOT NULL, -- JSON
	path         TEXT NOT NULL,
	text         TEXT NOT NULL
);
CREATE INDEX accepted_by_id ON deliveries (provider, event_id) WHERE event_id <> '' AND ` + isAccepted + `;
-- Split into stretches of 2,048 deliveries, so that a commit touches the same few pages whichever cards it is about.
CREATE INDEX accepted_by_subject ON deliveries (seq >> 11, subject) WHERE subject <> 0 AND ` + isAccepted + `;
CREATE INDEX refused ON deliveries (seq) WHERE ` + isRefused + `;
CREATE INDEX revised ON deliveries (revision) WHERE revision > 0;

-- Apart, so that listing does not page through bodies.
CREATE TABLE requests (
	seq      INTEGER PRIMARY KEY,
	checksum INTEGER NOT NULL, -- CRC-32 of the body
	headers  BLOB NOT NULL,    -- a "Name: value" line for each
	body     BLOB
);

CREATE TABLE forwards (
	id       INTEGER PRIMARY KEY,
	seq      INTEGER NOT NULL,
	target   TEXT NOT NULL,
	kind     TEXT NOT NULL,
	status   INTEGER NOT NULL DEFAULT 0,
	error    TEXT NOT NULL DEFAULT '',
	url      TEXT NOT NULL DEFAULT '',
	sent_at  INTEGER NOT NULL DEFAULT 0,
	took     INTEGER NOT NULL DEFAULT 0, -- microseconds
	resigned INTEGER NOT NULL DEFAULT 0,
	headers  BLOB,
	body     BLOB
);
CREATE INDEX forwards_by_seq ON forwards (seq);
`}

// SQLite uses a partial index only for a query that repeats its condition, so these never change either.
const (
	isAccepted = `(verdict = 'verified' OR verdict = 'unchecked')`
	isRefused  = `status >= 400 AND verdict <> 'verified'`
)

// Checking every page takes time in proportion, so a larger file is checked as it is read.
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
		return 0, fmt.Errorf("history %s is from a newer fizztap (format %d; this one reads up to %d), and was left untouched: "+
			"upgrade, or pass --history with another file", s.path, version, len(migrations))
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
		return c.script(fmt.Sprintf(`PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, max(version, len(migrations))))
	})
}

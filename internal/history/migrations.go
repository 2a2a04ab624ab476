package history

// migrations[n] takes a file from version n to n+1. A released entry never changes.
//
// accepted_by_subject is split into stretches. A commit under load then writes a third fewer pages than with a plain
// index.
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
CREATE INDEX accepted_by_id ON deliveries (provider, event_id)
	WHERE event_id <> '' AND (verdict = 'verified' OR verdict = 'unchecked');
-- Split into stretches of 2,048 deliveries, so that a commit touches the same few pages whichever cards it is about.
CREATE INDEX accepted_by_subject ON deliveries (seq >> 11, subject)
	WHERE subject <> 0 AND (verdict = 'verified' OR verdict = 'unchecked');
CREATE INDEX refused ON deliveries (seq) WHERE status >= 400 AND verdict <> 'verified';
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
`, `
ALTER TABLE state ADD COLUMN process_id INTEGER NOT NULL DEFAULT 0; -- of the latest monitor
ALTER TABLE deliveries ADD COLUMN probe INTEGER NOT NULL DEFAULT 0;
ALTER TABLE deliveries ADD COLUMN targets TEXT NOT NULL DEFAULT ''; -- a "RESULT TARGET" line for each
ALTER TABLE deliveries ADD COLUMN particulars TEXT NOT NULL DEFAULT '';
ALTER TABLE forwards ADD COLUMN sent_body BLOB;
CREATE TABLE bookmarks (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

-- What version 1 counted as delivered stays delivered, so that --resume does not send it again.
UPDATE deliveries SET targets = coalesce((
	SELECT group_concat(iif(status <> 0, status, iif(error <> '', -2, -1)) || ' ' || target, char(10)) FROM forwards
	WHERE id IN (SELECT max(id) FROM forwards WHERE seq = deliveries.seq AND kind <> 'edit' GROUP BY target)
		AND (status <> 0 OR deliveries.app < 0)
), '') WHERE app <> 0;

DROP INDEX accepted_by_id;
DROP INDEX accepted_by_subject;
DROP INDEX refused;
` + joinFizzyStories + `
CREATE INDEX accepted_by_id ON deliveries (provider, event_id) WHERE event_id <> '' AND ` + isAccepted + `;
CREATE INDEX accepted_by_subject ON deliveries (seq >> 11, subject) WHERE subject <> 0 AND ` + isAccepted + `;
CREATE INDEX refused ON deliveries (seq) WHERE ` + isRefused + `;
CREATE INDEX undelivered ON deliveries (seq) WHERE app < 0;
`, `
ALTER TABLE deliveries ADD COLUMN withheld INTEGER NOT NULL DEFAULT 0;
ALTER TABLE deliveries ADD COLUMN batch TEXT NOT NULL DEFAULT ''; -- JSON
ALTER TABLE deliveries ADD COLUMN other_actions TEXT NOT NULL DEFAULT '';
ALTER TABLE forwards ADD COLUMN once INTEGER NOT NULL DEFAULT 0; -- its target takes no duplicates
ALTER TABLE forwards ADD COLUMN settles_nothing INTEGER NOT NULL DEFAULT 0;
-- Each id in a batch but the first, which is the delivery's own.
CREATE TABLE batch_events (
	provider TEXT NOT NULL,
	event_id TEXT NOT NULL,
	seq      INTEGER NOT NULL,
	PRIMARY KEY (provider, event_id, seq)
) WITHOUT ROWID;
CREATE INDEX batch_events_by_seq ON batch_events (seq);

UPDATE deliveries SET withheld = 1
WHERE app = 0 AND (verdict = 'fetched' OR verdict = 'verified' AND status = 401 AND revision > 0);
UPDATE forwards SET settles_nothing = 1 WHERE error LIKE 'not forwarded: %' OR status IN (401, 403, 404)
	AND (kind <> 'forward' OR (SELECT verdict FROM deliveries WHERE seq = forwards.seq) = 'fetched');
` + storiesByCardID}

// SQLite uses a partial index only for a query that repeats its condition, so changing one takes a migration.
const (
	isAccepted = `(verdict = 'verified' OR verdict = 'unchecked' OR verdict = 'fetched')`
	isRefused  = `(probe OR status >= 400 AND NOT ` + isAccepted + `)`
)

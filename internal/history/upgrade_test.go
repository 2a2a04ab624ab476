package history

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gofrs/flock"

	"github.com/fizztap/fizztap/internal/delivery"
)

// version1 writes a history as the first release did, with one delivery for each list of forwards.
func version1(t *testing.T) string {
	return version1With(t, `UPDATE state SET address = '127.0.0.1:4747';
		INSERT INTO deliveries SELECT column1, 0, 200, 'verified', 0, column2, 0, 0, 0, 1, 'fizzy', '', '', '', '', '',
			column1, 'POST', '', '', '{}', '/', ''
			FROM (VALUES (1, -1), (2, 200), (3, 0));
		INSERT INTO forwards (seq, target, kind, status) VALUES
			(1, 'a', 'forward', 500), (1, 'b', 'forward', 0), (1, 'b', 'edit', 200),
			(2, 'a', 'forward', 0), (2, 'another spelling', 'replay', 200)`)
}

func version1With(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "history.db")
	all := migrations
	defer func() { migrations = all }()
	migrations = all[:1]
	s, err := Open(path, Monitor, DefaultLimits())
	must(t, err)
	must(t, s.submit(&job{apply: func(t *txn) error { return t.script(script) }}))
	must(t, s.Close())
	return path
}

func TestAnUpgradeKeepsWhatWasDeliveredAndWhatWaits(t *testing.T) {
	s := openAt(t, version1(t), Read, DefaultLimits())
	var got []delivery.TargetResults
	for d, err := range s.Scan(t.Context(), Span{}, delivery.RowOnly) {
		must(t, err)
		got = append(got, d.Targets)
	}
	if want := []delivery.TargetResults{"500 a\n-1 b", "200 another spelling", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAFileIsNotUpgradedUnderAnOlderMonitor(t *testing.T) {
	if testing.Short() {
		t.Skip("waits a second or more")
	}
	path := version1(t)
	older := flock.New(path + ".lock")
	must(t, older.Lock())
	defer older.Close()
	before, _ := os.ReadFile(path)
	reader := openAt(t, path, Read, DefaultLimits())
	if revised, err := reader.Revised(t.Context(), 0); err != nil || len(revised) != 0 {
		t.Errorf("the copy has no columns of the new format: %v", err)
	}
	if newest, err := reader.Newest(t.Context()); newest != 3 {
		t.Errorf("the copy ends at %d (%v)", newest, err)
	}
	must(t, reader.Close())
	if _, err := os.Stat(reader.copyDir); reader.copyDir == "" || err == nil {
		t.Errorf("the copy in %q was not removed", reader.copyDir)
	}
	_, err := Open(path, Write, DefaultLimits())
	after, _ := os.ReadFile(path)
	if err == nil || !strings.Contains(err.Error(), "(at 127.0.0.1:4747): restart that monitor") ||
		!bytes.Equal(before, after) {
		t.Errorf("got %v", err)
	}
}

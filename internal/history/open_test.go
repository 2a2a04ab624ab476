package history

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/fizztap/fizztap/internal/delivery"
)

// closedFile returns a history with some deliveries, after running statements on it.
func closedFile(t *testing.T, statements string) (path string, content []byte) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "history.db")
	s, err := Open(path, Monitor, DefaultLimits())
	must(t, err)
	addMany(t, s, 50, 3000)
	must(t, s.submit(&job{alone: func(c *conn) error { return c.script(statements) }}))
	must(t, s.Close())
	content, err = os.ReadFile(path)
	must(t, err)
	return path, content
}

func TestABadFileIsLeftUntouched(t *testing.T) {
	_, good := closedFile(t, `SELECT 1`)
	_, newer := closedFile(t, `PRAGMA user_version = 99`)
	_, foreign := closedFile(t, `PRAGMA application_id = 0; PRAGMA user_version = 0; PRAGMA journal_mode = WAL`)
	holed := slices.Clone(good)
	copy(holed[3*newPageSize:], bytes.Repeat([]byte{0xa5}, 6*newPageSize))
	for name, c := range map[string]struct {
		content []byte
		says    string
	}{
		"text":              {[]byte("my notes\n"), "damaged"},
		"one byte":          {[]byte("x"), "damaged"},
		"noise":             {bytes.Repeat([]byte{7}, 4096), "damaged"},
		"cut short":         {good[:len(good)/2/512*512], "damaged"},
		"cut in a page":     {good[:len(good)-100], "damaged"},
		"overwritten":       {holed, "damaged"},
		"another program's": {foreign, "not a history"}, "newer": {newer, "newer fizztap"},
	} {
		for _, mode := range []Mode{Monitor, Write} {
			path := filepath.Join(t.TempDir(), "history.db")
			must(t, os.WriteFile(path, c.content, 0o600))
			_, err := Open(path, mode, DefaultLimits())
			after, _ := os.ReadFile(path)
			if err == nil || !strings.Contains(err.Error(), c.says) || !bytes.Equal(after, c.content) {
				t.Errorf("%s, mode %d: %v; untouched: %v", name, mode, err, bytes.Equal(after, c.content))
			}
		}
	}
}

func TestABodyThatRottedIsNotServedAndStopsNothingElse(t *testing.T) {
	path, _ := closedFile(t, `UPDATE requests SET body = 'rot' WHERE seq = 2`)
	s := openAt(t, path, Monitor, DefaultLimits())
	if _, err := s.Get(t.Context(), 2); !errors.Is(err, ErrBodyDamaged) {
		t.Errorf("got %v", err)
	}
	add(t, s, made(delivery.Verified, "", 1))
}

func TestOneMonitorForEachFileByAnyName(t *testing.T) {
	s := open(t)
	link := filepath.Join(t.TempDir(), "link.db")
	if os.Symlink(s.Path(), link) != nil {
		link = s.Path()
	}
	if _, err := Open(link, Monitor, DefaultLimits()); err == nil || !strings.Contains(err.Error(), "another monitor") {
		t.Errorf("got %v", err)
	}
}

func TestReadingCreatesNothing(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(filepath.Join(dir, "typo.db"), Read, Limits{})
	if entries, _ := os.ReadDir(dir); !errors.Is(err, ErrNone) || len(entries) > 0 {
		t.Errorf("%v, leaving %v", err, entries)
	}
}

func TestMigrationIsAllOrNothing(t *testing.T) {
	path, _ := closedFile(t, `SELECT 1`)
	released := migrations
	defer func() { migrations = released }()
	const step = `ALTER TABLE deliveries ADD COLUMN later TEXT`
	migrations = append(slices.Clone(released), step+`; NOT SQL`)
	if _, err := Open(path, Monitor, DefaultLimits()); err == nil {
		t.Fatal("a broken step passed")
	}
	// The step would fail on a second run if any of the first had stayed.
	migrations = append(slices.Clone(released), step)
	s := openAt(t, path, Monitor, DefaultLimits())
	add(t, s, made(delivery.Verified, "", 1))
	if version, err := s.inspect(true); err != nil || version != len(migrations) || len(stored(t, s, Span{})) != 51 {
		t.Errorf("version %d (%v)", version, err)
	}
}

func TestAMonitorStartsWhileOthersLookForIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history.db")
	must(t, openAt(t, path, Monitor, DefaultLimits()).Close())
	reader := openAt(t, path, Read, DefaultLimits())
	if err := reader.CheckMonitor(); err == nil || !strings.Contains(err.Error(), "no monitor is running") {
		t.Errorf("with no monitor: %v", err)
	}
	looking := flock.New(path + lockSuffix)
	must(t, looking.RLock())
	time.AfterFunc(10*time.Millisecond, func() { _ = looking.Unlock() })
	openAt(t, path, Monitor, DefaultLimits())
	must(t, reader.CheckMonitor())
}

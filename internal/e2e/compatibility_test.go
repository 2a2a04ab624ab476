//go:build unix

package e2e

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

// unpack copies a frozen sample. Each was written by a release, from made-up events. Every
// later version must open them whole, so they are never regenerated.
func (h *home) unpack(sample string) {
	h.Helper()
	dir, err := filepath.Abs(filepath.Join("testdata", sample))
	h.must(err)
	const unpack = `rm -rf fizztap && mkdir fizztap && cp -R "$0"/* . && ` +
		`mv history.db*.gz fizztap && gzip -d fizztap/*.gz`
	h.exec("sh", "-c", unpack, dir).succeeds()
}

// listsWhatItDid compares history with what the release that wrote it listed.
func (h *home) listsWhatItDid() {
	h.Helper()
	lines := func(text string) []string { // a cause is worded when it is read, and may be worded better later
		return strings.Split(regexp.MustCompile(`,"cause":"[^"]*"`).ReplaceAllString(text, ""), "\n")
	}
	then, now := lines(h.read("history.jsonl")), lines(h.run("list", "--json").succeeds().stdout)
	if len(now) != len(then) {
		h.Fatalf("%d deliveries are listed, of %d", len(now)-1, len(then)-1)
	}
	for i := range len(then) - 1 {
		var old, current map[string]any
		h.must(json.Unmarshal([]byte(then[i]), &old))
		h.must(json.Unmarshal([]byte(now[i]), &current))
		for field, value := range old { // later versions may add fields
			if !reflect.DeepEqual(current[field], value) {
				h.Errorf("delivery %d: %s is %v, and was %v", i+1, field, current[field], value)
			}
		}
	}
}

func TestEveryFrozenHistoryOpensWhole(t *testing.T) {
	samples, _ := filepath.Glob("testdata/v*")
	equal(t, "there are samples", len(samples) > 1, true)
	for _, sample := range samples {
		t.Run(filepath.Base(sample), func(t *testing.T) {
			h := newHome(t)
			h.unpack(filepath.Base(sample))
			h.listsWhatItDid()
			h.monitor().events(testkit.Event{})
			h.run("clear", "last", "--yes").succeeds()
			h.listsWhatItDid()
		})
	}
}

func TestAKillDuringAnUpgradeLosesNothing(t *testing.T) {
	const copies = 30_000
	h := newHome(t)
	query := func(text string) (n int) {
		db, err := sql.Open("sqlite", h.history())
		h.must(err)
		defer db.Close()
		h.must(db.QueryRow(text).Scan(&n))
		return n
	}
	// Each of these rows is rewritten, and they outgrow SQLite's cache, so the log grows well before the commit.
	grow := fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 101 UNION ALL SELECT i + 1 FROM n WHERE i < 100 + %d)
		INSERT INTO deliveries SELECT i, 0, 200, 'verified', 0, -1, i, 0, 0, 1, 'fizzy', '', '', '', '', '',
			i, 'POST', hex(zeroblob(400)), '', '{}', '/', '' FROM n;
		INSERT INTO forwards (seq, target, kind)
			SELECT seq, 'http://localhost:3001', 'forward' FROM deliveries WHERE seq > 100;
		SELECT 1`, copies)
	testkit.Until(t, "a kill that comes before the commit", func() bool {
		h.unpack("v1")
		query(grow)
		m := &process{home: h, cmd: h.monitorCommand()}
		h.must(m.cmd.Start())
		m.watch()
		testkit.Until(t, "the upgrade to start", func() bool {
			log, err := os.Stat(h.history() + "-wal")
			return err == nil && log.Size() > 1<<20
		})
		m.stop(syscall.SIGKILL)
		return query(`PRAGMA user_version`) == 1
	})
	h.monitor().stop(syscall.SIGTERM)
	equal(t, "the rows that were upgraded",
		query(`SELECT count(*) FROM deliveries WHERE seq > 100 AND targets = '-1 http://localhost:3001'`), copies)
	query(`DELETE FROM deliveries WHERE seq > 100; SELECT 1`)
	h.holds(h.history(), nil)
	h.listsWhatItDid()
}

func TestWhatVersion1KnewStillCounts(t *testing.T) {
	h := newHome(t)
	h.unpack("v1")
	h.run("show", "3").succeeds("Changed since delivery 1", "In progress → Review", "Not yet delivered")

	// The numbers used, the ids seen and the cards' titles.
	m := h.monitor()
	h.run("send", "fixtures", "comment_created", "--to", m.address, "--secret", testkit.Secret).succeeds()
	added := h.list("--last", "2")
	equal(t, "the next number", added[0].Seq, 9)
	equal(t, "the fixture's first delivery", added[0].DuplicateOf, 1)
	equal(t, "the fixture's body", added[0].Body, h.list()[0].Body)
	equal(t, "the comment's title", added[1].Title, "Logo refresh")
}

func TestADeliveryLeftWaitingWithAConcealedSecretIsStillSent(t *testing.T) {
	const token = "made-up-token-1234"
	for _, sample := range []string{"v1-concealed", "v2-concealed"} {
		t.Run(sample, func(t *testing.T) {
			h, app := newHome(t), testkit.NewApp(t, nil)
			h.unpack(sample)
			h.run("send", "1", "--to", app.URL).exits(1, "the secret from --secret #2")
			db, err := sql.Open("sqlite", h.history())
			h.must(err)
			_, err = db.Exec(`UPDATE forwards SET target = ?1; UPDATE deliveries SET targets = '-1 ' || ?1`, app.URL)
			h.must(errors.Join(err, db.Close()))

			h.start("--resume", "--secret", "fizztap-test-secret", "--secret", token)
			got := app.Await(t, len(h.list()))
			equal(t, "the first", got[0].Path+" "+got[0].Header.Get("X-Note"), "/hooks?key="+token+" Bearer "+token)
			for _, fromGitLab := range got[1:] {
				equal(t, "the token", fromGitLab.Header.Get("X-Gitlab-Token"), token)
			}
		})
	}
}

func TestEveryFrozenFixtureStillVerifies(t *testing.T) {
	paths, _ := filepath.Glob("testdata/v*/fixtures/*/*.meta.json")
	equal(t, "there are fixtures", len(paths) > 4, true)
	for _, path := range paths {
		f, err := fixtures.Load(path)
		r := delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body}
		if _, intact := sender.BuiltIn().ReadSigned(r, f.Secret); err != nil || !intact {
			t.Errorf("%s does not verify (%v)", path, err)
		}
	}
}

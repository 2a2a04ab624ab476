package history

import (
	"bytes"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func openAt(t *testing.T, path string, mode Mode, limits Limits) *Store {
	t.Helper()
	s, err := Open(path, mode, limits)
	must(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func open(t *testing.T) *Store {
	t.Helper()
	// The name has all that means something in a URI.
	return openAt(t, filepath.Join(t.TempDir(), "new dir", "a#b%41&c.db"), Monitor, DefaultLimits())
}

func made(verdict delivery.Verdict, id string, size int) *delivery.Delivery {
	body := bytes.Repeat([]byte("x"), size)
	d := &delivery.Delivery{Request: delivery.Request{Method: http.MethodPost, Path: "/", Body: body}}
	d.ReceivedAt, d.Verdict, d.Sender, d.ID, d.Status = time.Now(), verdict, "fizzy", id, http.StatusOK
	if d.Refused() {
		d.Status = http.StatusUnauthorized
	}
	return d
}

func add(t *testing.T, s *Store, d *delivery.Delivery) *delivery.Delivery {
	t.Helper()
	must(t, s.Append(d, Routes{}))
	return d
}

func addMany(t *testing.T, s *Store, n, size int) {
	var senders sync.WaitGroup
	for range n {
		senders.Go(func() {
			if err := s.Append(made(delivery.Verified, "", size), Routes{}); err != nil {
				t.Error(err)
			}
		})
	}
	senders.Wait()
}

func stored(t *testing.T, s *Store, span Span) (seqs []int64) {
	t.Helper()
	for d, err := range s.Scan(t.Context(), span, delivery.Whole) {
		must(t, err)
		seqs = append(seqs, d.Seq)
	}
	return seqs
}

func fileSize(t *testing.T, s *Store) (size int64) {
	for _, suffix := range []string{"", "-wal"} {
		info, err := os.Stat(s.Path() + suffix)
		must(t, err)
		size += info.Size()
	}
	return size
}

func TestEveryByteComesBack(t *testing.T) {
	s := open(t)
	const odd = "a\x00b\xff'); DROP TABLE deliveries;--"
	d := made(delivery.Invalid, odd, 0)
	d.ReceivedAt, d.Path, d.Body = time.UnixMicro(1772442904278001), "/\xfe?"+odd, []byte("\x00\xff\r\n")
	d.Header = http.Header{"A": {"1", "", "x: \xe9"}}
	d.Labels = delivery.Labels{
		Sender: odd, Action: odd, Board: odd, Actor: odd, Title: odd, Card: odd, Subject: 1 << 62,
	}
	d.Description = delivery.Description{ID: odd, Summary: odd, URL: odd, Alias: 3, Text: odd}
	d.Diagnosis = delivery.Diagnosis{
		Reason: delivery.Mismatch, Detail: "d", Source: "s", SignatureHeader: "h",
		Expected: []delivery.Expected{{Source: "s", Value: "v"}},
	}
	add(t, s, d)
	d.Excerpt = "a" // SQLite ends a text at a NUL
	got, err := openAt(t, s.Path(), Read, Limits{}).Get(t.Context(), 1)
	if err != nil || !reflect.DeepEqual(got, d) {
		t.Errorf("got %+v (%v)\nwant %+v", got, err, d)
	}
}

func TestItIsDurableAndPrivate(t *testing.T) {
	s := open(t)
	add(t, s, made(delivery.Verified, "", 1))
	var journal string
	var synchronous int
	must(t, s.submit(&job{alone: func(c *conn) error {
		return errors.Join(c.scan(`PRAGMA journal_mode`, nil, &journal),
			c.scan(`PRAGMA synchronous`, nil, &synchronous))
	}}))
	if full := 2; journal != "wal" || synchronous != full {
		t.Errorf("journal_mode %s, synchronous %d", journal, synchronous)
	}
	files, _ := filepath.Glob(filepath.Join(filepath.Dir(s.Path()), "*"))
	for _, file := range append(files, filepath.Dir(s.Path())) {
		info, err := os.Stat(file)
		if runtime.GOOS != "windows" && (err != nil || len(files) != 4 || info.Mode().Perm()&0o077 != 0) {
			t.Errorf("%s, one of %d: %v %v", file, len(files), info.Mode(), err)
		}
	}
}

func TestOnlyAnAcceptedDeliveryHasDuplicates(t *testing.T) {
	s := open(t)
	other := made(delivery.Verified, "a", 1)
	other.Sender = "stripe"
	var got []int64
	for _, d := range []*delivery.Delivery{
		made(delivery.Invalid, "a", 1), made(delivery.Unchecked, "a", 1),
		made(delivery.Verified, "a", 1), made(delivery.Invalid, "a", 1),
		other, made(delivery.Verified, "", 1), made(delivery.Verified, "", 1),
	} {
		got = append(got, add(t, s, d).DuplicateOf)
	}
	if want := []int64{0, 0, 2, 2, 0, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("duplicates of %v, want %v", got, want)
	}
	// The first was replayed and then turns out to be good, so it takes over as the original.
	replayed := delivery.Forward{Target: "a", Kind: delivery.Replayed, Outcome: delivery.Outcome{Status: 200}}
	must(t, s.Record(numbered(1), replayed))
	first, err := s.Get(t.Context(), 1)
	must(t, err)
	first.Verdict = delivery.Verified
	must(t, s.Revise(first))
	revised, err := s.Revised(t.Context(), 0)
	if err != nil || len(revised) != 3 ||
		revised[0].DuplicateOf != 0 || revised[1].DuplicateOf != 1 || revised[2].DuplicateOf != 1 {
		t.Errorf("%+v (%v)", revised, err)
	}
}

func TestScanCrossesPagesInBothDirections(t *testing.T) {
	s := open(t)
	addMany(t, s, 2*pageRows+3, 10)
	up, down := stored(t, s, Span{After: 1}), stored(t, s, Span{After: 1, NewestFirst: true})
	slices.Reverse(down)
	if len(up) != 2*pageRows+2 || up[len(up)-1] != 2*pageRows+3 || !slices.IsSorted(up) || !slices.Equal(up, down) {
		t.Errorf("%d up and %d down", len(up), len(down))
	}
}

func TestClearGivesSpaceBackButNoNumber(t *testing.T) {
	s := open(t)
	addMany(t, s, 200, 50<<10)
	before := fileSize(t, s)
	beside := openAt(t, s.Path(), Write, DefaultLimits())
	removed, err := beside.Clear(t.Context(), stored(t, s, Span{After: 1}), func(int) {})
	if after := fileSize(t, s); err != nil || removed != 199 || after > before/10 {
		t.Errorf("removed %d (%v); %d bytes became %d", removed, err, before, after)
	}
	add(t, s, made(delivery.Verified, "", 1))
	if got := stored(t, s, Span{}); !slices.Equal(got, []int64{1, 201}) {
		t.Errorf("left %v", got)
	}
}

func TestJunkGivesWayAndNothingElseDoes(t *testing.T) {
	limits := Limits{Size: 2 << 20, RefusedCount: 3, RefusedSize: 900 << 10}
	s := openAt(t, filepath.Join(t.TempDir(), "h.db"), Monitor, limits)
	acceptedAnyway := made(delivery.Invalid, "", 1)
	acceptedAnyway.Status = http.StatusOK
	add(t, s, acceptedAnyway)
	verifiedLater := add(t, s, made(delivery.Invalid, "", 1))
	verifiedLater.Verdict = delivery.Verified
	must(t, s.Revise(verifiedLater))
	expect := func(limit string, want ...int64) {
		t.Helper()
		if got := stored(t, s, Span{}); !slices.Equal(got, want) {
			t.Errorf("at the limit on %s: %v, want %v", limit, got, want)
		}
	}
	for range 5 {
		add(t, s, made(delivery.Unsigned, "", 1))
	}
	expect("count", 1, 2, 5, 6, 7)
	for range 3 {
		add(t, s, made(delivery.Unsigned, "", 400<<10))
	}
	expect("size", 1, 2, 9, 10)
	add(t, s, made(delivery.Verified, "", 1300<<10))
	expect("history", 1, 2, 10, 11)
	err := s.Append(made(delivery.Verified, "", 1300<<10), Routes{})
	if !errors.Is(err, ErrFull) || !strings.Contains(err.Error(), "fizztap clear") {
		t.Errorf("past the limit: %v", err)
	}
	expect("history, when dropping junk would not help", 1, 2, 10, 11)
}

func TestMemoryReachesAcrossTheIndexsStretches(t *testing.T) {
	s := open(t)
	about := func(verdict delivery.Verdict, id, action, title string) {
		d := made(verdict, id, 1)
		d.Subject, d.Alias, d.Action, d.Title = 7, 8, action, title
		add(t, s, d)
	}
	about(delivery.Verified, "old", "card_published", "First")
	about(delivery.Verified, "", "card_closed", "Second")
	addMany(t, s, 5000, 1)
	about(delivery.Invalid, "", "card_closed", "Forged")
	about(delivery.Verified, "old", "card_published", "First")
	about(delivery.Verified, "", "comment_created", "")
	memory := s.Before(1 << 60)
	bySubject, _ := memory.Recall(7, 0)
	byAlias, _ := memory.Recall(8, 8)
	earlier, _ := s.Before(2).Recall(7, 0)
	previous, err := memory.Skipping("comment_created").Previous(t.Context(), 7)
	if _, known := memory.Recall(9, 0); known || err != nil || previous.Seq != 2 ||
		bySubject.Title != "Second" || byAlias != bySubject || earlier.Title != "First" {
		t.Errorf("%+v, %+v, %+v, %+v (%v)", bySubject, byAlias, earlier, previous, err)
	}
}

func TestAReplaySettlesOnlyItsOwnTarget(t *testing.T) {
	s := open(t)
	routes := Routes{First: []string{"a", "b"}}
	must(t, s.Append(made(delivery.Verified, "x", 1), routes))
	for _, step := range []struct {
		target string
		kind   delivery.ForwardKind
		status int
		want   delivery.AppResult
	}{
		{"a", delivery.OnArrival, 500, delivery.AppWaiting},
		{"b", delivery.Edited, 200, delivery.AppWaiting},
		{"c", delivery.Replayed, 200, delivery.AppWaiting},
		{"b", delivery.Replayed, 200, 500},
		{"a", delivery.Replayed, 204, 204},
	} {
		answer := delivery.Outcome{SentAt: time.Now(), Status: step.status}
		must(t, s.Record(numbered(1), delivery.Forward{Target: step.target, Kind: step.kind, Outcome: answer}))
		if d, err := s.Get(t.Context(), 1); err != nil || d.App != step.want {
			t.Errorf("after %+v: %+v (%v)", step, d, err)
		}
	}
	must(t, s.Append(made(delivery.Verified, "x", 1), routes))
	if duplicate, err := s.Get(t.Context(), 2); err != nil || duplicate.App != delivery.NotForwarded {
		t.Errorf("%+v (%v)", duplicate, err)
	}
}

func TestNothingIsAcknowledgedIntoADeletedFile(t *testing.T) {
	s := open(t)
	if os.Remove(s.Path()) != nil {
		t.Skip("this system does not delete an open file")
	}
	if err := s.Append(made(delivery.Verified, "", 1), Routes{}); !errors.Is(err, errMoved) {
		t.Errorf("got %v", err)
	}
}

func TestAnExcerptIsTheFirstLineWithoutItsEnding(t *testing.T) {
	s, d := open(t), made(delivery.Verified, "a", 0)
	d.Text = "Merged?\r\nYes"
	add(t, s, d)
	if got, err := s.Get(t.Context(), 1); err != nil || got.Excerpt != "Merged?" {
		t.Errorf("got %+v (%v)", got, err)
	}
}

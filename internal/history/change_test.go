package history

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
)

func TestACopyOutlivesItsClearedOriginal(t *testing.T) {
	s := open(t)
	for _, verdict := range []delivery.Verdict{
		delivery.Verified, delivery.Invalid, delivery.Verified, delivery.Verified, delivery.Invalid,
	} {
		add(t, s, made(verdict, "same", 1))
	}
	_, err := s.Clear(t.Context(), []int64{1}, func(int) {})
	must(t, err)
	var originals []int64
	for d, err := range s.Scan(t.Context(), Span{}, delivery.RowOnly) {
		must(t, err)
		originals = append(originals, d.DuplicateOf)
	}
	if !slices.Equal(originals, []int64{0, 0, 3, 3}) {
		t.Errorf("their originals are %v", originals)
	}
}

func TestWhatIsClearedCannotBeReadInTheFiles(t *testing.T) {
	monitor := open(t)
	var cleared []int64
	for i := range 60 {
		d, word := made(delivery.Verified, "", 0), []string{"kept words ", "private words "}[i%2]
		d.Body, d.Summary = []byte(strings.Repeat(word, 1+i*i)), word
		add(t, monitor, d)
		answer := delivery.Outcome{Status: 500, Body: d.Body}
		must(t, monitor.Record(d, delivery.Forward{Target: "a", Kind: delivery.Replayed, Outcome: answer}))
		if i%2 == 1 {
			cleared = append(cleared, d.Seq)
		}
	}
	s := openAt(t, monitor.Path(), Write, DefaultLimits())
	// Without the rebuild, as in a large history.
	for rest := cleared; len(rest) > 0; {
		done, err := s.oneTurn(t.Context(), rest, (*txn).remove)
		must(t, err)
		rest = rest[done:]
	}
	must(t, s.truncateLog(t.Context()))
	if file, _ := os.ReadFile(s.Path()); bytes.Contains(file, []byte(strings.Repeat("private words ", 1300))[:16000]) {
		t.Error("a freed page still holds a cleared body")
	}
	_, err := s.Clear(t.Context(), cleared, func(int) {})
	must(t, err)
	file, _ := os.ReadFile(s.Path())
	log, _ := os.ReadFile(s.Path() + "-wal")
	if all := string(file) + string(log); strings.Contains(all, "private") || !strings.Contains(all, "kept") {
		t.Error("the files hold what was cleared, or lack what was not")
	}
}

func TestAnEventIsFetchedOnceAndReachesEachTargetOnce(t *testing.T) {
	s, both := open(t), Routes{First: []string{"a"}, Duplicate: []string{"a", "b"}}
	add(t, s, made(delivery.Invalid, "e1", 1))
	for _, want := range []bool{true, false} {
		if stored, err := s.AppendNew(made(delivery.Fetched, "e1", 1), both); stored != want || err != nil {
			t.Errorf("stored is %v (%v)", stored, err)
		}
	}
	taken := delivery.Forward{Target: "a", Kind: delivery.OnArrival, Outcome: delivery.Outcome{Status: 200}}
	must(t, s.Record(numbered(2), taken))
	late := made(delivery.Verified, "e1", 1)
	must(t, s.Append(late, both))
	found, _ := s.HasEvent(t.Context(), "fizzy", "e1", nil)
	if !found || late.Seq != 3 || late.DuplicateOf != 2 || late.Targets != "-1 b" {
		t.Errorf("the late webhook is %+v", late.Row)
	}
}

func TestAProbeGivesWayLikeARefusedDelivery(t *testing.T) {
	limits := DefaultLimits()
	limits.RefusedCount = 1
	s := openAt(t, filepath.Join(t.TempDir(), "history.db"), Monitor, limits)
	for _, probe := range []bool{false, true, true} {
		d := made(delivery.Unchecked, "", 1)
		d.Probe = probe
		add(t, s, d)
	}
	must(t, s.SetStatus(1, http.StatusInternalServerError))
	if got := stored(t, s, Span{}); !slices.Equal(got, []int64{1, 3}) {
		t.Errorf("%v are left", got)
	}
}

func TestAnEditedReplayKeepsItsBody(t *testing.T) {
	s := open(t)
	add(t, s, made(delivery.Verified, "", 1))
	must(t, s.Record(numbered(1), delivery.Forward{
		Target: "a", Kind: delivery.Edited, SentBody: []byte("edited"), Outcome: delivery.Outcome{Status: 200},
	}))
	d, err := s.Get(t.Context(), 1)
	if err != nil || len(d.Forwards) != 1 || string(d.Forwards[0].SentBody) != "edited" ||
		d.App != delivery.NotForwarded {
		t.Errorf("got %+v (%v)", d, err)
	}
}

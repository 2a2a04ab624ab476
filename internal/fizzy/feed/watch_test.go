package feed

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestOnlyNewEventsOfWatchedBoardsAreStored(t *testing.T) {
	for _, past := range []int{0, 3, 200} {
		w := newWorld(t)
		w.burst(w.brand, 1, past)
		f := w.start(catchUp, Watched, w.brand)
		first := w.burst(w.brand, 1, 1) // before the first poll
		w.poll(f)
		w.burst(w.hiring, 2, 20)
		w.Happen(w.brand, testkit.Event{Action: "card_title_changed"}, "")
		second := w.burst(w.brand, 1, 2)
		w.poll(f)
		w.poll(f)
		w.wantStored(slices.Concat(first, second)...)
	}
}

func TestManyBoardsCostOneConditionalRequestPerPoll(t *testing.T) {
	w := newWorld(t)
	var boards []testkit.Board
	for i := range 158 {
		boards = append(boards, w.AddBoard(w.brand.Account, fmt.Sprint("Shelf ", i)))
	}
	f := w.start(catchUp, Watched, boards...)
	w.poll(f)
	before := len(w.Calls())
	w.BeforeEachCall(func(r *http.Request) {
		if r.Header.Get("If-None-Match") == "" {
			t.Error("a poll had no If-None-Match")
		}
	})
	want := w.burst(boards[7], 1, 2)
	w.poll(f)
	w.poll(f)
	if calls := len(w.Calls()) - before; calls != 2 {
		t.Errorf("two polls made %d calls", calls)
	}

	w.BeforeEachCall(func(r *http.Request) {
		if len(r.URL.RawQuery) > 6000 {
			t.Errorf("a query has %d bytes", len(r.URL.RawQuery))
		}
	})
	want = append(want, w.burst(boards[157], 2, 20)...)
	w.burst(w.hiring, 3, 20)
	w.poll(f)
	w.wantStored(want...)
}

// onSecondPage runs change once, just before Fizzy answers for the second page.
func (w *world) onSecondPage(change func()) {
	w.BeforeEachCall(func(r *http.Request) {
		if r.URL.Query().Get("page") == "2" {
			w.BeforeEachCall(nil)
			change()
		}
	})
}

func TestEventsThatArriveBetweenPagesKeepTheirOrder(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand, w.web)
	want := slices.Concat(w.burst(w.brand, 1, 60), w.burst(w.web, 2, 60))
	meanwhile := make(chan []string, 1)
	w.onSecondPage(func() { meanwhile <- w.burst(w.brand, 1, 40) })
	w.poll(f)
	w.poll(f)
	w.wantStored(append(want, <-meanwhile...)...)
}

func TestACardDeletedBetweenPagesHidesNoOtherEvent(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	want := w.burst(w.brand, 1, 60)
	w.burst(w.brand, 2, 5)
	w.AdvanceClock(time.Hour)
	want = append(want, w.burst(w.brand, 1, 6)...)
	w.onSecondPage(func() { w.DeleteCard(2) })
	w.poll(f)
	w.wantStored(want...)
}

func TestACardDeletedDuringTheSecondReadingHidesNoOtherEvent(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	want := w.burst(w.brand, 1, 30)
	w.burst(w.brand, 2, 5)
	w.onSecondPage(func() { w.onSecondPage(func() { w.DeleteCard(2) }) })
	w.poll(f)
	w.wantStored(want...)
}

func TestThePositionOutlivesEveryEventThatMarkedIt(t *testing.T) {
	w := newWorld(t)
	w.burst(w.brand, 1, 50)
	w.AdvanceClock(time.Hour)
	w.burst(w.brand, 2, 20)
	f := w.start(catchUp, Watched, w.brand)
	w.poll(f)
	w.DeleteCard(2)
	want := w.burst(w.brand, 3, 2)
	w.poll(f)
	w.wantStored(want...)
}

func TestAMovedCardDoesNotBringItsPast(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Watched, w.brand, w.web)
	w.burst(w.hiring, 1, 3)
	w.poll(f)
	want := []string{w.MoveCard(1, w.hiring, w.brand).ID}
	w.poll(f)
	w.wantStored(want...)

	// In a gap, only the move itself tells where they happened.
	w.burst(w.hiring, 2, 3)
	want = append(want, w.burst(w.web, 3, 2)...)
	w.AdvanceClock(time.Hour)
	want = append(want, w.MoveCard(2, w.hiring, w.brand).ID, w.MoveCard(3, w.web, w.brand).ID)
	w.poll(f)
	w.wantStored(want...)
}

func TestAnEventCommittedBehindNewerOnesIsFound(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	want := w.burst(w.brand, 1, 30)
	w.poll(f)
	want = append(want, w.CommitLate(w.brand, testkit.Event{}, 20).ID, w.Happen(w.brand, testkit.Event{}, "").ID)
	w.poll(f)
	w.wantStored(want...)
}

func TestAWrongDateHidesNothing(t *testing.T) {
	w := newWorld(t)
	w.burst(w.brand, 1, 10)
	f := w.start(countOnly, Watched, w.brand)
	w.AdvanceClock(-24 * time.Hour)
	want := w.burst(w.brand, 1, 2)
	w.poll(f)
	w.wantStored(want...)
}

func TestADeletedDeliveryIsNotFetchedAgain(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Watched, w.brand)
	w.burst(w.brand, 1, 3)
	w.poll(f)
	w.clear()
	want := w.burst(w.brand, 1, 1)
	w.poll(w.start(catchUp, Watched, w.brand))
	w.wantStored(want...)
}

func TestAFullHistoryLosesNothing(t *testing.T) {
	w := newWorld(t)
	path, small := w.history.Path(), history.DefaultLimits()
	small.Size = 10_000
	w.check(w.history.Close())
	w.open(path, small)
	f := w.start(countOnly, Watched, w.brand)
	want := w.burst(w.brand, 1, 20)
	_, err := f.pollOnce(t.Context())
	if !errors.Is(err, history.ErrFull) || !errors.Is(w.report.Err, history.ErrFull) {
		t.Fatalf("got %v", err)
	}
	w.check(w.history.Close())
	w.open(path, history.DefaultLimits())
	w.poll(w.start(catchUp, Watched, w.brand))
	w.wantStored(want...)
}

func TestRetryAfterHoldsBackEveryPoll(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	w.Fail(testkit.Failure{Status: 429, Times: 1, Header: http.Header{"Retry-After": {"600"}}})
	before := len(w.Calls())
	for range 3 {
		if _, err := f.FetchMissed(t.Context()); err == nil || !strings.Contains(err.Error(), "429") {
			t.Errorf("got %v", err)
		}
	}
	if calls := len(w.Calls()) - before; calls != 1 {
		t.Errorf("%d calls were made", calls)
	}
}

func TestRunOutlastsAnOutageAtItsStart(t *testing.T) {
	w := newWorld(t)
	w.Fail(testkit.Failure{Status: 503, Times: 4})
	f := w.start(countOnly, Watched, w.brand)
	f.timing.poll = time.Millisecond
	ctx, stop := context.WithTimeout(t.Context(), testkit.Patience)
	defer stop()
	var failures int
	var want []string
	f.config.Report = func(r Report) {
		switch {
		case r.Err != nil:
			failures++
		case want == nil:
			want = w.burst(w.brand, 1, 2)
		default:
			stop()
		}
	}
	f.Run(ctx)
	w.wantStored(want...)
	if failures != 3 {
		t.Errorf("%d failures were reported", failures)
	}
}

func TestWhatHappensBeforeTheFeedFirstAnswersIsLive(t *testing.T) {
	w := newWorld(t)
	w.burst(w.brand, 1, 20)
	w.AdvanceClock(2 * time.Second)
	_, err := w.client.Accounts(t.Context())
	w.check(err)
	w.Fail(testkit.Failure{Status: 503, Times: 1})
	f := w.start(countOnly, Watched, w.brand)
	want := w.burst(w.brand, 1, 20)
	w.poll(f)
	want = append(want, w.burst(w.brand, 1, 1)...)
	w.poll(f)
	w.wantStored(want...)
}

func TestAServerThatIgnoresThePageIsAnError(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Watched, w.brand)
	w.burst(w.brand, 1, 20)
	w.BeforeEachCall(func(r *http.Request) { r.URL.RawQuery = "" })
	if _, err := f.pollOnce(t.Context()); err == nil || !strings.Contains(err.Error(), "same events on every page") {
		t.Errorf("got %v", err)
	}
}

package feed

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/testkit"
)

func (w *world) wantFetched(f *Follower, want int) {
	w.t.Helper()
	if got, err := f.FetchMissed(w.t.Context()); got != want || err != nil || w.report.Missed != 0 {
		w.t.Fatalf("fetched %d, want %d: %v, %+v", got, want, err, w.report)
	}
}

func TestMissedEventsAreCountedUntilAskedFor(t *testing.T) {
	for _, source := range []Source{Watched, Webhook} {
		w := newWorld(t)
		w.start(countOnly, source, w.brand) // and crash before any poll
		missed := w.burst(w.brand, 1, 40)
		f := w.start(countOnly, source, w.brand)
		if r := w.poll(f); r.Missed != 40 || r.Fetching != (source == Watched) {
			t.Errorf("got %+v", r)
		}
		w.wantStored()
		w.wantFetched(f, 40)
		w.wantStored(missed...)
		w.wantFetched(f, 0)
	}
}

func TestMissedEventsWaitThroughAnyNumberOfRuns(t *testing.T) {
	w := newWorld(t)
	w.start(countOnly, Webhook, w.brand)
	first := w.burst(w.brand, 1, 3)
	w.poll(w.start(countOnly, Webhook, w.brand))
	second := w.burst(w.brand, 1, 2)
	w.AdvanceClock(time.Hour)
	w.burst(w.hiring, 2, 20)
	for range 2 {
		if r := w.poll(w.start(countOnly, Watched, w.brand)); r.Missed != 5 {
			t.Errorf("an earlier run's were forgotten: %+v", r)
		}
	}
	w.wantStored()
	third := w.burst(w.brand, 1, 1)
	if r := w.poll(w.start(catchUp, Webhook, w.brand)); r.CaughtUp != 6 {
		t.Errorf("got %+v", r)
	}
	w.wantStored(slices.Concat(first, second, third)...)
}

func TestEachBoardHasItsOwnGap(t *testing.T) {
	w := newWorld(t)
	w.start(catchUp, Watched, w.brand)
	onBrand := w.burst(w.brand, 1, 2)
	w.burst(w.web, 2, 2)
	w.AdvanceClock(time.Hour)
	f := w.start(catchUp, Watched, w.web)
	onWeb := w.burst(w.web, 2, 20)
	w.poll(f)
	w.wantStored(onWeb...)
	w.check(f.Follow(t.Context(), asKnown(w.brand), Watched))
	w.poll(f)
	w.wantStored(slices.Concat(onWeb, onBrand)...)
}

func TestAWebhookIsGivenTimeToArrive(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Webhook, w.brand)
	f.timing.grace = time.Hour
	slow, lost := w.Happen(w.brand, testkit.Event{}, ""), w.Happen(w.brand, testkit.Event{}, "")
	w.poll(f)
	w.receive(slow)
	w.poll(f)
	w.wantStored(slow.ID)

	w.poll(w.start(catchUp, Webhook, w.brand)) // after a crash during the wait
	w.wantStored(slow.ID, lost.ID)
	if got := w.stored(); got[0].Verdict != delivery.Verified || got[1].Verdict != delivery.Fetched {
		t.Errorf("the verdicts are %s and %s", got[0].Verdict, got[1].Verdict)
	}
}

func TestAWebhookThatArrivesLateIsNoLongerMissed(t *testing.T) {
	w := newWorld(t)
	f := w.start(countOnly, Webhook, w.brand)
	late := w.Happen(w.brand, testkit.Event{}, "")
	before := w.poll(f).Missed
	w.receive(late)
	if after := w.poll(f).Missed; before != 1 || after != 0 {
		t.Errorf("missed %d, then %d", before, after)
	}
}

func TestAWebhookThatIsDeletedBeforeTheNextPollIsNotFetched(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Webhook, w.brand)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	f.mu.Lock() // so that no poll comes before the deletion
	var run sync.WaitGroup
	run.Go(func() { f.Run(ctx) })
	e := w.Happen(w.brand, testkit.Event{}, "")
	w.receive(e)
	testkit.Until(t, "the arrival to be noted", func() bool { return f.importer.arrivals.has(e.ID) })
	w.clear()
	f.mu.Unlock()
	stop()
	run.Wait()
	w.poll(f)
	w.wantStored()
}

func TestAVeryLongGapIsCutAndSaysSo(t *testing.T) {
	w := newWorld(t)
	w.start(countOnly, Webhook, w.brand)
	gap := w.burst(w.brand, 1, maxGap+30)
	f := w.start(countOnly, Webhook, w.brand)
	if r := w.poll(f); r.CutAt != maxGap || r.Missed != maxGap || f.ledger.Pending[0].ID != gap[30] {
		t.Errorf("got %+v", r)
	}
	w.burst(w.brand, 1, 1)
	if r := w.poll(f); r.CutAt != 0 || r.Missed != maxGap+1 {
		t.Errorf("then %+v", r)
	}
}

func FuzzLedger(f *testing.F) {
	f.Add(`{"marks":[{"boards":["b1"],"place":{"from":"2026-03-02T09:15:04Z","seen":{"e1":"2026-03-02T09:15:04Z"}}}],` +
		`"owed":[{"id":"e1","board":"b1"}]}`)
	f.Add(`{"marks":[null,{"boards":["b1"],"place":null}],"owed":[null]}`)
	f.Fuzz(func(t *testing.T, text string) {
		l, boards := parseLedger(text), []string{"b1"}
		if l.positionOf("b1") != nil && l.readFrom(boards).After(l.positionOf("b1").From) {
			t.Error("reading would stop short of the place")
		}
		want := &position{From: time.Unix(7, 0)}
		l.setPosition([]*board{{Board: fizzyapi.Board{ID: "b1"}}}, want)
		if !l.positionOf("b1").From.Equal(want.From) {
			t.Error("the board kept an old place")
		}
	})
}

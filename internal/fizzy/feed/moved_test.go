package feed

import (
	"slices"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestACardThatLeavesKeepsTheEventsThatItHadHere(t *testing.T) {
	for _, others := range []int{0, 60} { // on the first page, and behind it
		w := newWorld(t)
		w.start(catchUp, Watched, w.brand)
		want := w.burst(w.brand, 1, 2)
		w.MoveCard(1, w.brand, w.hiring)
		w.burst(w.hiring, 1, others+1)
		w.poll(w.start(catchUp, Watched, w.brand))
		w.wantStored(want...)
	}
}

func TestAMissedEventIsFetchedAfterItsCardHasLeft(t *testing.T) {
	w := newWorld(t)
	w.start(countOnly, Webhook, w.brand)
	want := w.burst(w.brand, 1, 2)
	w.poll(w.start(countOnly, Webhook, w.brand))
	w.MoveCard(1, w.brand, w.hiring)
	w.poll(w.start(catchUp, Webhook, w.brand))
	w.wantStored(want...)
}

func TestACardThatArrivesBringsNothingToMiss(t *testing.T) {
	w := newWorld(t)
	w.start(countOnly, Webhook, w.brand)
	w.burst(w.hiring, 1, 2)
	w.receive(w.MoveCard(1, w.hiring, w.brand))
	if r := w.poll(w.start(countOnly, Webhook, w.brand)); r.Missed != 0 {
		t.Errorf("got %+v", r)
	}
}

func TestAnOldBoardIsFoundUnderAnyOfItsNames(t *testing.T) {
	for name, c := range map[string]struct{ before, after string }{
		"renamed after the move": {"Brand", "Identity"}, "renamed before": {"Identity", "Identity"},
		"renamed twice": {"Between", "Identity"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.start(catchUp, Watched, w.brand, w.web)
			want := w.burst(w.brand, 1, 2)
			w.burst(w.hiring, 2, 2)
			w.AdvanceClock(time.Hour)
			w.RenameBoard(w.brand, c.before)
			want = append(want, w.MoveCard(1, w.brand, w.web).ID, w.MoveCard(2, w.hiring, w.web).ID)
			w.RenameBoard(w.brand, c.after)
			w.brand.Name = c.after
			w.poll(w.start(catchUp, Watched, w.brand, w.web))
			w.wantStored(want...)
		})
	}
}

func TestARenamedBoardThatIsNotFollowedStaysSo(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Watched, w.brand)
	w.burst(w.hiring, 1, 2)
	moved := w.MoveCard(1, w.hiring, w.brand)
	w.RenameBoard(w.hiring, "People")
	w.poll(f)
	w.wantStored(moved.ID)
}

func TestACardThatLeavesWhileThePagesAreReadLosesNothing(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Watched, w.brand)
	want := w.burst(w.brand, 1, 30)
	w.onSecondPage(func() { w.MoveCard(1, w.brand, w.hiring) })
	w.poll(f)
	w.wantStored(want...)
}

func TestABusyAccountDoesNotCutAQuietBoardsGap(t *testing.T) {
	w := newWorld(t)
	f := w.start(catchUp, Watched, w.brand)
	f.searchLimit = 20
	want := w.burst(w.brand, 1, 2)
	w.burst(w.hiring, 2, 40)
	if r := w.poll(f); r.CutAt != 0 {
		t.Errorf("got %+v", r)
	}
	w.wantStored(want...)
}

func TestEveryBoardCoversThoseCreatedLater(t *testing.T) {
	w := newWorld(t)
	every := testkit.Board{ID: EveryBoard.ID}
	f := w.start(catchUp, Watched, w.brand, every)
	launch := w.AddBoard(w.brand.Account, "Launch")
	want := w.burst(launch, 1, 1)
	if r := w.poll(f); !slices.Equal(r.Watched, []string{"Brand"}) {
		t.Errorf("got %+v", r)
	}
	want = append(want, w.burst(launch, 1, 1)...)
	w.check(f.Follow(t.Context(), asKnown(launch), Watched))
	if r := w.poll(f); r.CaughtUp != 0 {
		t.Errorf("a live event was taken for missed: %+v", r)
	}
	inGap := w.AddBoard(w.brand.Account, "Made between runs")
	want = append(want, w.burst(inGap, 2, 2)...)
	w.poll(w.start(catchUp, Watched, w.brand, launch, inGap, every))
	w.wantStored(want...)
}

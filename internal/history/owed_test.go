package history

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
)

func numbered(seq int64) *delivery.Delivery { return &delivery.Delivery{Row: delivery.Row{Seq: seq}} }

// ledger is a history with one target, named app.
type ledger struct {
	*testing.T
	*Store
}

func newLedger(t *testing.T) ledger {
	s, err := Open(filepath.Join(t.TempDir(), "history.db"), Monitor, DefaultLimits())
	must(t, err)
	t.Cleanup(func() { s.Close() })
	return ledger{t, s}
}

var (
	toApp     = Routes{First: []string{"app"}, Duplicate: []string{"app"}}
	toAppOnce = Routes{First: []string{"app"}}
)

// add stores a delivery with one event for each id.
func (l ledger) add(verdict delivery.Verdict, routes Routes, ids ...string) *delivery.Delivery {
	d := &delivery.Delivery{}
	d.Sender, d.ID, d.Verdict, d.Status = "fizzy", ids[0], verdict, http.StatusOK
	for i := 0; len(ids) > 1 && i < len(ids); i++ {
		d.Batch = append(d.Batch, delivery.BatchEvent{ID: ids[i], Action: "action " + ids[i]})
	}
	must(l.T, l.Append(d, routes))
	return d
}

func (l ledger) answer(d *delivery.Delivery, kind delivery.ForwardKind, o delivery.Outcome) {
	o.SentAt = time.Now()
	must(l.T, l.Record(d, delivery.Forward{Target: "app", Kind: kind, Outcome: o}))
}

func (l ledger) read(d *delivery.Delivery) *delivery.Delivery {
	now, err := l.Get(l.Context(), d.Seq)
	must(l.T, err)
	return now
}

func (l ledger) owes(d *delivery.Delivery) bool {
	release, err := l.Claim(l.Context(), d, "app")
	must(l.T, err)
	if release != nil {
		release()
	}
	return release != nil
}

func TestWhatSettlesAnEvent(t *testing.T) {
	const forward, replay, edit = delivery.OnArrival, delivery.Replayed, delivery.Edited
	const webhook, fetched = delivery.Verified, delivery.Fetched
	for name, c := range map[string]struct {
		first   delivery.Verdict
		kind    delivery.ForwardKind
		outcome delivery.Outcome
		settles bool
	}{
		"a fetched copy that was taken":  {fetched, forward, delivery.Outcome{Status: 200}, true},
		"one that crashed the app":       {fetched, forward, delivery.Outcome{Status: 500}, true},
		"one that got no answer":         {fetched, forward, delivery.Outcome{Error: "closed"}, true},
		"one that found no route":        {fetched, forward, delivery.Outcome{Status: 404}, false},
		"one that was never sent":        {fetched, forward, delivery.Outcome{Error: delivery.NotSent}, false},
		"a webhook that the app refused": {webhook, forward, delivery.Outcome{Status: 401}, true},
		"a replay that was taken":        {webhook, replay, delivery.Outcome{Status: 200}, true},
		"a replay that the app refused":  {webhook, replay, delivery.Outcome{Status: 401}, false},
		"one refused as Stripe's sample is": {webhook, replay,
			delivery.Outcome{Status: 400, Body: []byte("No signature")}, false},
		"another body": {webhook, edit, delivery.Outcome{Status: 200}, false},
	} {
		l := newLedger(t)
		first, early := l.add(c.first, toAppOnce, "e"), l.add(webhook, toAppOnce, "e")
		l.answer(first, c.kind, c.outcome)
		late := l.add(webhook, toAppOnce, "e")
		if l.owes(early) == c.settles || l.owes(late) == c.settles {
			t.Errorf("after %s, an early copy is owed: %v, and a late one: %v", name, l.owes(early), l.owes(late))
		}
		if c.settles && l.read(early).App != delivery.NotForwarded {
			t.Errorf("after %s, the early copy still has %q", name, l.read(early).Targets)
		}
	}
}

func TestASendersRetryIsPassedOnButNotAFetchedEventsWebhook(t *testing.T) {
	for first, want := range map[delivery.Verdict]bool{delivery.Verified: true, delivery.Fetched: false} {
		l := newLedger(t)
		l.answer(l.add(first, toApp, "e"), delivery.OnArrival, delivery.Outcome{Status: 200})
		if second := l.add(delivery.Verified, toApp, "e"); l.owes(second) != want || second.DuplicateOf != 1 {
			t.Errorf("after one that is %s: %+v", first, second.Row)
		}
	}
}

func TestAReplayNeverUnsettles(t *testing.T) {
	l := newLedger(t)
	waiting, taken := l.add(delivery.Verified, toApp, "1"), l.add(delivery.Verified, toApp, "2")
	unrouted := l.add(delivery.Verified, Routes{}, "3")
	l.answer(taken, delivery.OnArrival, delivery.Outcome{Status: 200})
	l.answer(waiting, delivery.Replayed, delivery.Outcome{Status: 401})
	l.answer(taken, delivery.Replayed, delivery.Outcome{Status: 401})
	for _, d := range []*delivery.Delivery{taken, unrouted} {
		l.answer(d, delivery.Replayed, delivery.Outcome{Error: "fizztap stopped"})
	}
	if got := fmt.Sprint(l.read(waiting).App, l.read(taken).App, l.read(unrouted).App); got != "-1 200 0" {
		t.Errorf("the results are %s", got)
	}
}

func TestAReplayThatWasTurnedAwayDoesNotHideAForwardWithNoAnswer(t *testing.T) {
	l := newLedger(t)
	d := l.add(delivery.Verified, toApp, "1")
	l.answer(d, delivery.Replayed, delivery.Outcome{Status: 401})
	l.answer(d, delivery.OnArrival, delivery.Outcome{Error: "closed"})
	if got := l.read(d).App; got != delivery.AppUnreached {
		t.Errorf("the result is %d", got)
	}
}

func TestACopyThatWasRefusedCountsOnlyOnceItIsSent(t *testing.T) {
	l := newLedger(t)
	refused := l.add(delivery.Invalid, Routes{}, "e")
	refused.Verdict = delivery.Verified
	must(t, l.Revise(refused))
	if known, _ := l.HasEvent(t.Context(), "fizzy", "e", nil); known {
		t.Error("the feed would skip it")
	}
	if retry := l.add(delivery.Verified, Routes{}, "e"); retry.DuplicateOf != 0 {
		t.Errorf("its retry is a duplicate of %d", retry.DuplicateOf)
	}
	l.answer(l.read(refused), delivery.Replayed, delivery.Outcome{Status: 200})
	if retry := l.add(delivery.Verified, toAppOnce, "e"); retry.DuplicateOf != 1 || l.owes(retry) {
		t.Errorf("after a replay, its retry is %+v", retry.Row)
	}
}

func routesTo(targets ...string) func(*delivery.Delivery) Routes {
	return func(*delivery.Delivery) Routes { return Routes{First: targets, Duplicate: targets} }
}

func TestReplayingAWithheldCopyToOneTargetLeavesItOwedToTheOthers(t *testing.T) {
	for _, verdict := range []delivery.Verdict{delivery.Fetched, delivery.Verified} {
		l, withheld := newLedger(t), &delivery.Delivery{}
		withheld.Sender, withheld.ID, withheld.Verdict, withheld.Withheld = "fizzy", "e", verdict, true
		must(t, l.Append(withheld, Routes{}))
		l.answer(withheld, delivery.Replayed, delivery.Outcome{Status: 200})
		toOne, _ := l.HasEvent(t.Context(), "fizzy", "e", routesTo("app"))
		if toBoth, _ := l.HasEvent(t.Context(), "fizzy", "e", routesTo("app", "other")); !toOne || toBoth {
			t.Errorf("%s: known for the target that has it: %v; for both: %v", verdict, toOne, toBoth)
		}
		fetched := &delivery.Delivery{}
		fetched.Sender, fetched.ID, fetched.Verdict = "fizzy", "e", delivery.Fetched
		stored, err := l.AppendNew(fetched, routesTo("app", "other")(fetched))
		if !stored || err != nil || fetched.Targets != "-1 other" {
			t.Errorf("%s: catching up queued %q (%v)", verdict, fetched.Targets, err)
		}
	}
}

func TestACopyThatNoTargetGotDoesNotKeepTheEventFromOne(t *testing.T) {
	l := newLedger(t)
	pulled := &delivery.Delivery{}
	pulled.Sender, pulled.ID, pulled.Verdict, pulled.Withheld = "fizzy", "e", delivery.Fetched, true
	must(t, l.Append(pulled, Routes{}))
	toForward, _ := l.HasEvent(t.Context(), "fizzy", "e", routesTo("app"))
	if toShow, _ := l.HasEvent(t.Context(), "fizzy", "e", nil); toForward || !toShow {
		t.Errorf("a pulled event is known to a monitor that forwards: %v, and to another: %v", toForward, toShow)
	}
	if webhook := l.add(delivery.Verified, toAppOnce, "e"); webhook.DuplicateOf != 0 || !l.owes(webhook) {
		t.Errorf("its webhook is %+v", webhook.Row)
	}
}

func TestABatchIsAllOfItsEvents(t *testing.T) {
	l := newLedger(t)
	var added []*delivery.Delivery
	for _, ids := range [][]string{{"a"}, {"a", "b"}, {"b", "a"}, {"b"}, {"a", ""}} {
		added = append(added, l.add(delivery.Verified, Routes{}, ids...))
	}
	marks := func(deliveries ...*delivery.Delivery) (all []int64) {
		for _, d := range deliveries {
			all = append(all, l.read(d).DuplicateOf)
		}
		return all
	}
	if got := marks(added...); !slices.Equal(got, []int64{0, 0, 2, 2, 0}) {
		t.Errorf("they are duplicates of %v", got)
	}
	whole := l.read(added[1])
	for text, want := range map[string]bool{`action:"action b"`: true, `id:b`: true, `action:"action c"`: false} {
		q, err := filter.Parse(text)
		must(t, err)
		if q.Match(whole) != want || q.Depth() == delivery.RowOnly && q.RowMatcher()(&whole.Row) != want {
			t.Errorf("%s does not give %v", text, want)
		}
	}
	_, err := l.Clear(t.Context(), []int64{2}, func(int) {})
	must(t, err)
	if got := marks(added[2:4]...); !slices.Equal(got, []int64{0, 3}) {
		t.Errorf("once the original is cleared, they are duplicates of %v", got)
	}
}

func TestOnlyOneSenderHoldsAWaitingDelivery(t *testing.T) {
	l := newLedger(t)
	beside, err := Open(l.Path(), Write, DefaultLimits())
	must(t, err)
	defer beside.Close()
	d, another := l.add(delivery.Verified, toApp, "e"), l.add(delivery.Verified, toApp, "other")
	release, err := l.Claim(t.Context(), d, "app")
	must(t, err)
	for _, s := range []*Store{l.Store, beside} {
		if second, err := s.tryClaim(d, "app"); second != nil || err != nil {
			t.Errorf("it was claimed twice (%v)", err)
		}
	}
	if !l.owes(another) {
		t.Error("the monitor cannot send another event meanwhile")
	}
	l.answer(d, delivery.OnArrival, delivery.Outcome{Status: 200})
	release()
	if second, err := beside.Claim(t.Context(), d, "app"); second != nil || err != nil {
		t.Errorf("it was claimed after it was sent (%v)", err)
	}
}

func TestAClaimOnABatchCoversAllOfItsEvents(t *testing.T) {
	l := newLedger(t)
	batch, overlapping := l.add(delivery.Verified, toAppOnce, "a", "b"), l.add(delivery.Verified, toAppOnce, "b")
	release, err := l.Claim(t.Context(), batch, "app")
	must(t, err)
	if second, err := l.tryClaim(overlapping, "app"); second != nil || err != nil {
		t.Errorf("an event was claimed twice (%v)", err)
	}
	if release(); !l.owes(overlapping) {
		t.Error("the claim was not given up")
	}
}

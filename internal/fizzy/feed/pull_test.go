package feed

import (
	"context"
	"maps"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
)

func TestPullLeavesANewEventToTheMonitorThatForwardsIt(t *testing.T) {
	w := newWorld(t)
	past := w.burst(w.brand, 1, 1)
	f := w.start(countOnly, Watched, w.brand)
	live := w.burst(w.brand, 1, 1)
	polled := make(chan error, 1)
	pollSoon := func(p Pulled) {
		if p.Stored+p.Known == 1 {
			time.AfterFunc(200*time.Millisecond, func() { _, err := f.pollOnce(t.Context()); polled <- err })
		}
	}
	_, err := Pull{Client: w.client, Boards: asKnown(w.brand), History: w.history, Progress: pollSoon}.Run(t.Context())
	w.check(err)
	w.check(<-polled)
	w.wantStored(past[0], live[0])
	if got := w.stored(); got[0].App != delivery.NotForwarded || got[1].App != delivery.AppWaiting {
		t.Errorf("the app's results are %v and %v", got[0].App, got[1].App)
	}
}

func TestPullWaitsOnlyForWhatAMonitorWillFetch(t *testing.T) {
	w := newWorld(t)
	account := asKnown(w.brand)[0].Account
	wantAwaited := func(ids ...string) {
		t.Helper()
		page, err := w.client.Activities(t.Context(), fizzyapi.ActivityQuery{Account: account})
		w.check(err)
		l, err := loadLedger(t.Context(), w.history, w.client.Host(), account)
		w.check(err)
		got, want := l.aboutToFetch(page.Items), map[string]bool{}
		maps.DeleteFunc(got, func(_ string, awaited bool) bool { return !awaited })
		for _, id := range ids {
			want[id] = true
		}
		if !maps.Equal(got, want) {
			t.Errorf("it waits for %v, want %v", got, ids)
		}
	}
	w.start(countOnly, Webhook, w.brand)
	w.burst(w.brand, 1, 1)
	wantAwaited()

	f := w.start(countOnly, Watched, w.brand)
	w.poll(f) // counts that one as missed
	w.burst(w.web, 2, 1)
	wantAwaited(w.burst(w.brand, 1, 1)...)

	f = w.start(catchUp, Webhook, w.brand)
	f.timing.grace = time.Hour
	awaitingWebhook := w.burst(w.brand, 1, 1)
	w.poll(f)
	wantAwaited(awaitingWebhook...)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	f.Run(ended)
	wantAwaited()
}

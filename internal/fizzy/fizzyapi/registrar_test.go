package fizzyapi

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"reflect"
	"slices"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestWebhooksLiveFromPointToClose(t *testing.T) {
	w := newWorld(t)
	r := w.connect("all")
	wantNoError(t, w.point(r, firstURL))
	w.wantLive(firstURL, "Brand", "Web App")
	if actions := slices.Compact(slices.Sorted(slices.Values(w.Webhooks()[0].Actions))); len(actions) != 11 {
		t.Errorf("subscribed to %q", actions)
	}

	calls := len(w.Calls())
	wantNoError(t, w.point(r, firstURL))
	if len(w.Calls()) != calls {
		t.Errorf("pointing at the same URL made calls: %v", w.Calls()[calls:])
	}

	for range 2 {
		wantNoError(t, r.Close(t.Context()))
		w.wantLive("")
	}
	wantNoError(t, w.point(r, firstURL))
	w.wantLive(firstURL, "Brand", "Web App")
}

func TestNewSecretIsLearnedBeforeTheOldWebhookGoes(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	wantNoError(t, w.point(r, firstURL))
	wantNoError(t, r.Point(t.Context(), secondURL, func(board, secret string) {
		w.secrets[board] = secret
		if hooks := w.Webhooks(); len(hooks) != 2 {
			t.Errorf("while learning, the webhooks are %+v", hooks)
		}
	}))
	w.wantLive(secondURL, "Brand")
}

func TestOldWebhookStaysWhenTheNewOneIsRefused(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	wantNoError(t, w.point(r, firstURL))
	wantError(t, w.point(r, "ftp://t2.tunnel.test"), false, "422")
	w.wantLive(firstURL, "Brand")
}

func TestPointFinishesItsWorkWhenCalledAgain(t *testing.T) {
	for name, c := range map[string]struct {
		failure testkit.Failure
		posts   int
	}{
		"creation fails":            {testkit.Failure{Method: http.MethodPost, Status: 500}, 5},
		"creation's answer is lost": {testkit.Failure{Method: http.MethodPost, TakesEffect: true}, 4},
		"a gateway hides creation":  {testkit.Failure{Method: http.MethodPost, Status: 504, TakesEffect: true}, 4},
		"deletion fails":            {testkit.Failure{Method: http.MethodDelete, Status: 500}, 4},
		"deletion's answer is lost": {testkit.Failure{Method: http.MethodDelete, TakesEffect: true}, 4},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			r := w.connect("all")
			wantNoError(t, w.point(r, firstURL))
			c.failure.Times = 1
			w.Fail(c.failure)
			wantError(t, w.point(r, secondURL), true)
			wantNoError(t, w.point(r, secondURL))
			w.wantLive(secondURL, "Brand", "Web App")
			if got := w.count(http.MethodPost); got != c.posts {
				t.Errorf("%d creations, want %d", got, c.posts)
			}
		})
	}
}

func TestOneFailingBoardDoesNotHoldUpTheRest(t *testing.T) {
	w := newWorld(t)
	r := w.connect("all")
	w.Fail(testkit.Failure{Path: w.brand.ID, Status: 404})
	wantError(t, w.point(r, firstURL), false, `"Brand"`)
	w.wantLive(firstURL, "Web App")
}

func TestWebhookWhoseAnswerWasLostIsCleanedUp(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	lost := testkit.Failure{Method: http.MethodPost, TakesEffect: true, Times: 1}
	w.Fail(lost)
	wantError(t, w.point(r, firstURL), true)
	wantNoError(t, w.point(r, secondURL))
	w.wantLive(secondURL, "Brand")

	w.Fail(lost)
	wantError(t, w.point(r, firstURL), true)
	wantNoError(t, r.Close(t.Context()))
	w.wantLive("")
}

func TestQuittingDuringACreationLeavesNothing(t *testing.T) {
	w := newWorld(t)
	ctx, quit := context.WithCancel(t.Context())
	target, err := url.Parse(w.URL)
	wantNoError(t, err)
	proxy := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			quit()
		}
		httputil.NewSingleHostReverseProxy(target).ServeHTTP(rw, r)
	}))
	defer proxy.Close()
	config := w.config("all")
	config.BaseURL = proxy.URL
	r, err := newRegistrar(ctx, config)
	wantNoError(t, err)
	learn := func(board, secret string) { w.secrets[board] = secret }
	if err := r.Point(ctx, firstURL, learn); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	w.wantLive(firstURL, "Brand")
	wantNoError(t, r.Close(t.Context()))
	w.wantLive("")
}

func TestCloseSaysWhatIsLeft(t *testing.T) {
	w := newWorld(t)
	r := w.connect("all")
	wantNoError(t, w.point(r, firstURL))
	w.Fail(testkit.Failure{Path: w.web.ID, Status: 503})
	wantError(t, r.Close(t.Context()), true, ownName, `left on "Web App"`, "next start")
	w.wantLive(firstURL, "Web App")
	w.Mend()
	wantNoError(t, r.Close(t.Context()))
	w.wantLive("")
}

func TestWebhookDeletedByHandIsNoFailure(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	wantNoError(t, w.point(r, firstURL))
	w.Fail(testkit.Failure{Method: http.MethodDelete, Status: 404})
	wantNoError(t, r.Close(t.Context()))
}

func TestOnlyOurOwnLeftoversAreRemoved(t *testing.T) {
	w := newWorld(t)
	for range 5 { // enough to put ours on a second page
		for _, name := range []string{"Production", "fizztap", "fizztap a1b2c3", "copy of " + ownName} {
			w.AddWebhook(w.brand, name, firstURL)
		}
	}
	barred := w.AddBoard(w.acme, "Barred")
	w.Fail(testkit.Failure{Path: barred.ID, Status: 404})
	want := w.Webhooks()
	secrets := map[string]string{}
	for _, board := range []testkit.Board{w.brand, w.web} {
		secrets[board.Name] = w.AddWebhook(board, ownName, firstURL).Secret
	}
	r := w.connect("Brand")
	wantNoError(t, r.FindLeftovers(t.Context(), r.chosen[0].Account))
	for _, leftover := range r.Leftovers() {
		w.secrets[leftover.Board] = leftover.Secret
	}
	if !maps.Equal(w.secrets, secrets) {
		t.Errorf("found the secrets %v, want %v", w.secrets, secrets)
	}
	wantNoError(t, w.point(r, secondURL))
	want = append(want, w.Webhooks()[len(want)+2])
	wantNoError(t, r.FindLeftovers(t.Context(), r.chosen[0].Account)) // which must not find the live one

	if removed, err := r.RemoveLeftovers(t.Context()); removed != 2 || err != nil {
		t.Errorf("removed %d, %v", removed, err)
	}
	if got := w.Webhooks(); !reflect.DeepEqual(got, want) {
		t.Errorf("left %+v", got)
	}
}

func TestLeftoversAreRemovedWhereTheyCanBe(t *testing.T) {
	w := newWorld(t)
	wantNoError(t, w.point(w.connect("all"), firstURL))
	r := w.connect("Brand")
	wantNoError(t, r.FindLeftovers(t.Context(), r.chosen[0].Account))
	w.Fail(testkit.Failure{Path: w.brand.ID, Status: 500})
	removed, err := r.RemoveLeftovers(t.Context())
	wantError(t, err, true, "500")
	if removed != 1 {
		t.Errorf("removed %d", removed)
	}
	w.wantLive(firstURL, "Brand")
}

func TestListedIDCannotAimADeletionElsewhere(t *testing.T) {
	w := newWorld(t)
	w.Fail(testkit.Failure{Path: "webhooks", Status: 200, Body: `[{"id":"..","name":"` + ownName + `"}]`})
	_, err := w.connect("Brand").RemoveLeftovers(t.Context())
	wantError(t, err, false, "unusable id")
	if w.count(http.MethodDelete) > 0 {
		t.Errorf("calls: %v", w.Calls())
	}
}

func TestAMissingBoardIsNotBlamedOnAnOldInstall(t *testing.T) {
	w := newWorld(t)
	r := w.connect("Brand")
	wantNoError(t, w.point(r, firstURL))
	w.DeleteBoard(w.brand)
	if health, err := r.Check(t.Context()); err != nil || len(health.Deleted) > 0 {
		t.Errorf("got %+v, %v", health, err)
	}
	wantError(t, w.point(r, secondURL), false, `"Brand" was deleted`)
	r.Suspend(w.brand.ID)
	wantNoError(t, w.point(r, secondURL))
}

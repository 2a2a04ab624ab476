package receiver

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func relaying(fromApp func(context.Context) *delivery.Answer) func(*Config, *limits) {
	return func(c *Config, l *limits) {
		routeAll(c, l)
		c.AcceptAll, c.ForwardAll = true, true
		c.Relay = func(ctx context.Context, _ *delivery.Delivery, store func() bool) *delivery.Answer {
			if !store() {
				return nil
			}
			return fromApp(ctx)
		}
	}
}

func TestAnErrorPageGoesBackOnlyToAVerifiedSender(t *testing.T) {
	for _, code := range []int{http.StatusCreated, http.StatusFound, http.StatusInternalServerError} {
		r := start(t, relaying(func(context.Context) *delivery.Answer {
			return &delivery.Answer{Status: code, Header: http.Header{"X-Debug": {"page"}, "Set-Cookie": {"a=b"}},
				Body: []byte("page")}
		}))
		for i, request := range []delivery.Request{
			testkit.Event{}.Request(), testkit.FromFizzy(testkit.Event{}.Body(), "wrong"),
			{Method: http.MethodGet, Path: "/?a"},
		} {
			got, verified := r.expect(request, code), i == 0
			whole := verified || code == http.StatusCreated
			if (got.Body == "page") != whole || (got.Header.Get("X-Debug") == "page") != whole ||
				(got.Header.Get("Set-Cookie") != "") != verified {
				t.Errorf("request %d got %+v", i, got)
			}
			if d := r.get(int64(i + 1)); d.Status != code || d.Probe != (request.Method == http.MethodGet) {
				t.Errorf("request %d is stored as %+v", i, d.Row)
			}
		}
	}
}

func TestAnErrorPageNeverGoesBackToAGet(t *testing.T) {
	r := start(t, relaying(func(context.Context) *delivery.Answer {
		return &delivery.Answer{Status: http.StatusInternalServerError, Body: []byte("page")}
	}))
	get := testkit.Event{}.Request()
	get.Method = http.MethodGet
	if got := r.expect(get, http.StatusInternalServerError); got.Body != "" || r.get(1).Verdict != delivery.Verified {
		t.Errorf("a GET that is %s got %q", r.get(1).Verdict, got.Body)
	}
}

func TestASenderThatWaitsForAHungAppIsAnsweredAtShutdown(t *testing.T) {
	var r *running
	r = start(t, relaying(func(ctx context.Context) *delivery.Answer {
		if deadline, _ := ctx.Deadline(); deadline.Sub(r.get(1).ReceivedAt).Round(time.Second) != 6*time.Second {
			t.Errorf("Fizzy waits 7 s, and the deadline is %v", deadline)
		}
		go r.Shutdown(t.Context())
		<-ctx.Done()
		if !errors.Is(ctx.Err(), context.Canceled) {
			t.Errorf("the wait ended with %v", ctx.Err())
		}
		return nil
	}))
	r.expect(testkit.Event{}.Request(), http.StatusOK)
}

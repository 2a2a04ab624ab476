package receiver

import (
	"context"
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

var callback = delivery.Request{Method: http.MethodGet, Path: "/oauth"}

// passingToAHungApp opens one path, whose requests end only when they are cancelled.
func passingToAHungApp(c *Config, _ *limits) {
	c.Pass = func(target string) http.Handler {
		if target != callback.Path {
			return nil
		}
		return http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) { <-req.Context().Done() })
	}
}

func (r *running) holdPassed(n int) {
	r.Helper()
	for i := range n {
		r.begin(callback, 0)
		testkit.Until(r.T, "the request to be passed", func() bool { return r.state().Passed == i+1 })
	}
}

func TestPassedRequestsAreBoundedAndLeaveSendersAlone(t *testing.T) {
	r := start(t, passingToAHungApp, func(_ *Config, l *limits) { l.passing = 3 })
	r.holdPassed(3)
	r.expect(callback, http.StatusServiceUnavailable)
	r.expect(sized(100), http.StatusOK)
	if d := r.get(1); d.Verdict != delivery.Verified {
		t.Errorf("the first to be stored is %s %s", d.Method, d.Path)
	}
}

func TestPassedRequestsGiveWayToASender(t *testing.T) {
	r := start(t, passingToAHungApp, func(_ *Config, l *limits) { l.connections = 4 })
	r.holdPassed(8)
	r.expect(sized(100), http.StatusOK)
}

func TestAPassedRequestDoesNotDelayShutdown(t *testing.T) {
	r := start(t, passingToAHungApp)
	r.holdPassed(1)
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	if r.Shutdown(ctx); ctx.Err() != nil {
		t.Error("Shutdown waited for the app")
	}
}

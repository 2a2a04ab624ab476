package receiver

import (
	"net/http"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestAChosenAnswerLosesNothingAndAttemptsAreNumbered(t *testing.T) {
	r := start(t, routeAll, func(c *Config, _ *limits) { c.Answer = http.StatusServiceUnavailable })
	ticket := func(id, secret string) delivery.Request {
		return signed(t, call("POST /", "{}", "X-BugToMe-Delivery-ID", id), secret)
	}
	r.expect(ticket("a", "wrong"), http.StatusUnauthorized)
	r.expect(ticket("a", testkit.Secret), http.StatusServiceUnavailable)
	r.expect(ticket("b", testkit.Secret), http.StatusServiceUnavailable)
	r.expect(ticket("a", testkit.Secret), http.StatusServiceUnavailable)
	for i, want := range []int{1, 2, 1, 3} {
		if d := r.get(int64(i + 1)); d.Attempt != want || d.Evictable() != (i == 0) {
			t.Errorf("#%d is attempt %d, and can be pruned: %v", d.Seq, d.Attempt, d.Evictable())
		}
	}
	if d := r.get(2); d.App != delivery.AppWaiting {
		t.Errorf("it is not forwarded: %+v", d.Row)
	}
}

func TestAnAnswerIsHeldBackAfterTheDeliveryIsStored(t *testing.T) {
	r := start(t, func(c *Config, _ *limits) { c.AnswerAfter = time.Hour })
	request := sized(1 << 20)
	free := r.freeMemory()
	conn, _ := r.begin(request, len(request.Body))
	testkit.Until(t, "the delivery, and its memory back", func() bool {
		newest, _ := r.config.History.Newest(t.Context())
		return newest == 1 && r.freeMemory() == free
	})
	_ = conn.SetReadDeadline(time.Now().Add(50 * time.Millisecond))
	if n, _ := conn.Read(make([]byte, 1)); n > 0 {
		t.Fatal("it was answered at once")
	}
	_ = conn.SetReadDeadline(time.Now().Add(testkit.Patience))
	r.Shutdown(t.Context())
	if answer := testkit.ReadResponse(t, conn); answer.Status != http.StatusOK {
		t.Errorf("on stopping, it was answered %d", answer.Status)
	}
}

func TestARecheckUsesTheURLOfArrival(t *testing.T) {
	r := start(t)
	moveTo := func(url string) { r.config.Status.Update(func(s *status.Snapshot) { s.Tunnel.URL = url }) }
	moveTo(sender.TestOrigin)
	r.expect(signed(t, call("POST /in?a=1", "{}", "X-Square-Hmacsha256-Signature", ""), "found later"),
		http.StatusUnauthorized)
	moveTo("https://moved.example.net")
	r.config.Secrets.Add(secret.Secret{Value: "found later", Source: "the prompt"})
	if verified, _, err := r.Recheck(t.Context()); verified != 1 || err != nil ||
		r.get(1).SignedBase != sender.TestOrigin {
		t.Errorf("%d verified (%v): %+v", verified, err, r.get(1).Diagnosis)
	}
}

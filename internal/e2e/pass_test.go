//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestAPartOfTheAppSharesTheMonitorsAddress(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) {
		w.WriteHeader(http.StatusConflict)
		fmt.Fprintf(w, "%s %s %s", r.Method, r.Path, r.Body)
	})
	m := h.monitor("--pass", app.URL+"/oauth")
	m.says("/oauth and all under it is open to the internet")
	answer := m.post(delivery.Request{Method: http.MethodPost, Path: "/oauth/token?a=1", Body: []byte("code=\xff")})
	equal(t, "the answer", fmt.Sprint(answer.Status, " ", answer.Body), "409 POST /oauth/token?a=1 code=\xff")
	for _, path := range []string{"/oauth/..%2fadmin", "/oauth/100%/../../admin", "http://a.test/oauth/../admin"} {
		contains(t, m.post(delivery.Request{Method: http.MethodGet, Path: path}).Body, "fizztap is listening")
	}
	m.events(testkit.Event{})
	equal(t, "those stored, and those passed", fmt.Sprint(len(h.list()), len(app.Requests())), "1 1")
}

func TestAPassThatOpensTooMuchIsRefused(t *testing.T) {
	h, own := newHome(t), testkit.FreeAddress(t)
	h.run("--pass", "3000/").exits(2, "your whole app")
	h.run("--pass", "3000/a", "--pass", "4000/a/").exits(2, "twice")
	h.run("--pass", "3000/Slack", "--forward", "127.0.0.1:3000/slack/events").exits(2, "reach your handler")
	h.run("--listen", own, "--pass", own+"/a").exits(2, "this monitor itself")
	h.write("fizztap.toml", "pass = 'localhost:3000/oauth'")
	h.run("--listen", "0").exits(2, "type --pass yourself")
}

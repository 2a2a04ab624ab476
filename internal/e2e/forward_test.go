//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func (h *home) settled() {
	h.Helper()
	testkit.Until(h, "the forwards to be recorded", func() bool { return len(h.list("is:undelivered")) == 0 })
}

func TestForwardingKeepsBytesHeadersAndOrder(t *testing.T) {
	h := newHome(t)
	all := testkit.NewApp(t, func(w http.ResponseWriter, _ delivery.Request) {
		w.Header().Set("X-Request-Id", "r1")
		http.Error(w, "undefined method", http.StatusInternalServerError)
	})
	some := testkit.NewApp(t, nil)
	m := h.monitor("--accept-all", "--forward", all.URL, "--forward", some.URL+"/hook board:web -is:duplicate")
	var want []delivery.Request
	for i := range 20 {
		r := testkit.Event{Board: []string{"Brand", "Web"}[i%2], ID: fmt.Sprint(i % 16)}.Request()
		r.Path = fmt.Sprint("/a/../b?n=", i)
		r.Header["Authorization"], r.Header["X-Twice"] = []string{"Bearer " + testkit.Secret}, []string{"1", "2"}
		m.deliver(r, forged(testkit.Event{}))
		r.Header.Set("Content-Length", fmt.Sprint(len(r.Body)))
		r.Header.Set("Connection", "close")
		want = append(want, r)
	}
	h.settled()
	if got := all.Requests(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %d requests, the first %v\nwant %v", len(got), got[0].Header, want[0].Header)
	}
	equal(t, "the filtered target's requests", len(some.Requests()), 8)
	equal(t, "their path", some.Requests()[0].Path, "/hook?n=1")
	f := h.list()[0].Forwards[0]
	equal(t, "the record", fmt.Sprintln(f.Kind, f.URL, f.Status, f.Headers.Get("X-Request-Id"), f.Body),
		"forward "+all.URL+"/a/../b?n=0 500 r1 undefined method\n\n")
	h.run("list").succeeds("[app 500]")
	h.run("show", "1").succeeds("500 Internal Server Error", "undefined method")
}

func TestDeliveriesWaitForTheApp(t *testing.T) {
	h, address := newHome(t), testkit.FreeAddress(t)
	ui := h.ui(160, 45, "--forward", address)
	ui.events(testkit.Event{ID: "1"}, testkit.Event{ID: "2"})
	ui.shows("2 deliveries are waiting for the app", "nothing is listening on "+address, "2 undelivered")
	got := testkit.NewAppAt(t, address, nil).Await(t, 2)
	ui.hides("undelivered")
	ui.hides("waiting for the app")
	ui.shows("Logo refresh 200")
	contains(t, string(got[0].Body)[:10]+string(got[1].Body)[:10], `{"id":"1",{"id":"2",`)
}

func TestThePrintedCommandSendsEachAppItsOwnBacklog(t *testing.T) {
	h, first, second := newHome(t), testkit.FreeAddress(t), testkit.FreeAddress(t)
	routes := []string{"--forward", first + "/in?a&b", "--forward", second + " board:web"}
	m := h.monitor(routes...)
	m.events(testkit.Event{Board: "Brand"}, testkit.Event{Board: "Web"})
	m.stop(syscall.SIGKILL)
	m = h.monitor(routes...)
	m.says("An earlier run left 1 delivery undelivered to http://" + second)
	commands := regexp.MustCompile(`fizztap send .*`).FindAllString(m.stderr.String(), -1)
	apps := []*testkit.App{testkit.NewAppAt(t, first, nil), testkit.NewAppAt(t, second, nil)}
	for _, command := range commands {
		h.shell(command).succeeds()
	}
	equal(t, "the requests to each", fmt.Sprint(len(apps[0].Requests()), len(apps[1].Requests())), "2 1")
	equal(t, "those undelivered afterwards", len(h.list("is:undelivered")), 0)
	equal(t, "the sender's signature is kept when there is no secret",
		signedWith(apps[0].Requests()[0], testkit.Secret), true)
}

func TestResumeSendsWhatWaitedAtExit(t *testing.T) {
	h, address := newHome(t), testkit.FreeAddress(t)
	m := h.monitor("--forward", address)
	m.events(testkit.Event{})
	m.stop(syscall.SIGTERM)
	contains(t, m.stderr.String(), "1 delivery did not reach", "--resume")
	app := testkit.NewAppAt(t, address, nil)
	h.monitor("--resume").says("Resuming 1 delivery")
	h.settled()
	equal(t, "the app's requests", len(app.Requests()), 1)
}

func TestAHungOrCrashedAppCostsNoDelivery(t *testing.T) {
	h := newHome(t)
	hung := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { <-t.Context().Done() })
	crashing := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { panic(http.ErrAbortHandler) })
	m := h.monitor("--forward", hung.URL, "--forward", crashing.URL)
	m.flood(distinctEvents(50), httpClient)
	m.says("Delivery 50: " + strings.TrimPrefix(crashing.URL, "http://") + " closed the connection")
	equal(t, "the exit code", m.stop(syscall.SIGTERM), 0)
	equal(t, "the requests to each", fmt.Sprint(len(hung.Requests()), len(crashing.Requests())), "1 50")
	contains(t, m.stderr.String(), "50 deliveries did not reach "+hung.URL)
}

func TestOnlyWhatWasVerifiedIsSignedUnasked(t *testing.T) {
	const apps = "the-apps-secret"
	h, app := newHome(t), testkit.NewApp(t, nil)
	for i, m := range []func() *process{
		func() *process { return h.start("--forward", app.URL, "--sign-with", apps) },
		func() *process { return h.monitor("--forward", app.URL, "--sign-with", apps) },
	} {
		m := m()
		m.events(testkit.Event{})
		equal(t, "re-signed", signedWith(app.Await(t, i+1)[i], apps), i == 1)
		m.stop(syscall.SIGTERM)
	}
	h.run("send", "2", "1", "--to", app.URL, "--secret", apps).exits(2, "delivery 1 is unchecked", "--yes")
	equal(t, "the requests after a refusal", len(app.Requests()), 2)
	h.run("send", "1", "--to", app.URL, "--secret", apps, "--yes").succeeds()
	equal(t, "signed when asked", signedWith(app.Requests()[2], apps), true)
}

func TestForwardingToItselfIsRefused(t *testing.T) {
	h, address := newHome(t), testkit.FreeAddress(t)
	h.run("--listen", address, "--forward", strings.Replace(address, "127.0.0.1", "localhost", 1)+"/x").
		exits(2, "this monitor itself")
	h.run("--listen", "0", "--public-url", "https://me.test", "--forward", "https://me.test/x").
		exits(2, "this monitor itself")
}

func TestASecretThatASenderOrTheAppWritesOutIsNotKept(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) {
		w.Header().Set("X-Echo", r.Header.Get("X-Note"))
		fmt.Fprint(w, r.Path)
	})
	m, r := h.monitor("--forward", app.URL), testkit.FromFizzy([]byte("text"), testkit.Secret)
	r.Path = "/hook?token=" + testkit.Secret
	r.Header.Set("X-Note", testkit.Secret)
	m.deliver(r)
	got := app.Await(t, 1)[0]
	equal(t, "what the app got", got.Path+got.Header.Get("X-Note"), r.Path+testkit.Secret)
	h.settled()
	m.stop(syscall.SIGTERM)
	all := h.shell("fizztap show 1; fizztap show 1 --json; fizztap show 1 --curl; fizztap save 1 --dir f; cat f/*/*").
		succeeds("token=fizztap-test-secret")
	lacks(t, all.stdout, `\u0000`, `\x00`, `\000`)
	lacks(t, all.stdout+m.stdout.String()+h.read("fizztap/history.db"), testkit.Secret)
}

//go:build unix

package e2e

import (
	"fmt"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// railsApp is a handler behind Rails' own host check, as in development.
const railsApp = `
require "action_controller"
require "action_view"
require "action_dispatch/middleware/host_authorization"
require "rack/handler/webrick"
app = ActionDispatch::HostAuthorization.new(->(_) { [200, {}, ["ok"]] }, [".localhost", IPAddr.new("0.0.0.0/0")])
Rack::Handler::WEBrick.run(->(env) { app.call(env.merge("action_dispatch.show_detailed_exceptions" => true)) },
  Host: "127.0.0.1", Port: ARGV[0], AccessLog: [])
`

func tunnelled(e testkit.Event) delivery.Request {
	r := e.Request()
	r.Header.Set("X-Forwarded-Host", "k7.tunnel.test")
	r.Header.Set("Forwarded", "host=k7.tunnel.test")
	return r
}

func TestATunnelledDeliveryPassesRailsHostCheck(t *testing.T) {
	h, address := newHome(t), testkit.FreeAddress(t)
	if h.shell(`ruby -e 'gem "actionpack"; gem "webrick"'`).code != 0 {
		t.Skip("it needs Ruby with actionpack and webrick")
	}
	_, port, _ := net.SplitHostPort(address)
	rails := &process{home: h, cmd: h.command(t.Context(), "ruby", "-e", railsApp, port)}
	rails.cmd.Stderr = &rails.stderr
	h.must(rails.cmd.Start())
	rails.watch()
	rails.says("HTTPServer#start")

	h.monitor("--forward", "shop.localhost:"+port+"/webhooks").deliver(tunnelled(testkit.Event{}))
	h.settled()
	equal(t, "Rails' answer", h.last().Forwards[0].Status, http.StatusOK)
	h.run("send", "1", "--to", address).succeeds("200 OK")
	curl := "fizztap show 1 --curl --to shop.localhost:" + port
	h.shell("command -v curl || exit 0; " + curl + " | sh | grep '200 OK'").succeeds()
	refused := h.run("send", "1", "--to", address, "--keep-host").exits(1, "Blocked host", "config.hosts")
	lacks(t, refused.stdout+refused.stderr, "--secret", "<h1>")
	h.run("show", "1").succeeds("likely cause", "Blocked host")
	h.run("check", address, "--secret", testkit.Secret, "--header", "Host: shop.test").exits(1, "config.hosts")
}

func TestTheAppCanAnswerTheSender(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) {
		w.WriteHeader(http.StatusAccepted)
		fmt.Fprint(w, r.Method, " ", r.Path, " ", r.Header.Get("X-Tenant"))
	})
	h.run("--relay", "--forward", app.URL).exits(2, "a path on every target")
	m := h.monitor("--relay", "--forward", app.URL+"/in", "--header", "X-Tenant: 7")
	equal(t, "the answer", m.post(testkit.Event{}.Request()).Body, "POST /in 7")
	get := delivery.Request{Method: http.MethodGet, Path: "/../admin?c=1"}
	equal(t, "the answer to a GET", m.post(get).Body, "GET /in?c=1 7")
	equal(t, "the answer to a forgery", m.post(forged(testkit.Event{})).Status, http.StatusUnauthorized)
	equal(t, "the stored status", h.list()[0].Status, http.StatusAccepted)
	equal(t, "the app's requests", len(app.Requests()), 2)
}

func TestAScriptCanWaitForTheAppsAnswer(t *testing.T) {
	h, answerNow := newHome(t), make(chan struct{})
	app := testkit.NewApp(t, func(w http.ResponseWriter, _ delivery.Request) {
		<-answerNow
		w.WriteHeader(http.StatusInternalServerError)
	})
	m := h.monitor("--forward-all", "--forward", testkit.FreeAddress(t), "--forward", app.URL,
		"--filter", "app:failed", "--count", "1")
	m.deliver(forged(testkit.Event{}))
	app.Await(t, 1)
	close(answerNow)
	equal(t, "the exit code", m.wait(), 0)
	equal(t, "the status in the line",
		h.records(m.stdout.String())[0].Forwards[1].Status, http.StatusInternalServerError)
}

func TestAnInterruptedCommandIsNoSuccess(t *testing.T) {
	h := newHome(t)
	for _, args := range [][]string{{"check", "--secret", testkit.Secret}, {"send", "fizzy", "--to"}} {
		hung := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { <-t.Context().Done() })
		p := &process{home: h, cmd: h.command(t.Context(), binary, append(args, hung.URL)...)}
		h.must(p.cmd.Start())
		p.watch()
		hung.Await(t, 1)
		equal(t, "the exit code of "+args[0], p.stop(syscall.SIGINT), 1)
	}
}

func TestClearTakesNoStrayFlagForAQuery(t *testing.T) {
	h := newHome(t)
	h.monitor().events(testkit.Event{}, testkit.Event{})
	for _, args := range []string{
		"-q -y", "2 -f -y", "-rf --yes", "-y -- -all", "-force -y", "-n5 -y", "2 -everything -y",
	} {
		h.run(append([]string{"clear"}, strings.Fields(args)...)...).exits(2, "unknown flag")
	}
	equal(t, "those left", len(h.list()), 2)
	h.run("clear", `-"q"`, "-y").succeeds("Removed 2")
}

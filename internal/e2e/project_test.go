//go:build unix

package e2e

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

// in is the same home, with another working folder.
func (h *home) in(folder string) *home {
	h.must(os.MkdirAll(h.path(folder), 0o700))
	return &home{h.TB, h.path(folder), h.env}
}

func TestProjectsRunSideBySide(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	shop, blog := h.in("shop"), h.in("blog")
	shop.write("fizztap.toml", fmt.Sprintf("forward = %q\ndir = 'spec'\nfilter = 'nothing'", app.URL))
	shop.write(".env.local", "FIZZY_WEBHOOK_SECRET="+testkit.Secret)
	blog.run("init").succeeds("Wrote fizztap.toml")
	blog.run("init").exits(1, "already")
	below := shop.in("app/models")
	below.start().says("settings from ../../fizztap.toml")
	blog.start()

	shop.run("send", "card_closed").succeeds()
	app.Await(t, 1)
	equal(t, "the verdict", below.last().Signature, "verified")
	equal(t, "the other histories", len(blog.list())+len(h.list())+len(shop.list("--config", "none")), 0)
	equal(t, "the named project's history", len(h.list("--config", "shop/fizztap.toml")), 1)
	below.run("save", "1").succeeds("../../spec/fizzy/card_closed.json")
	below.run("check").exits(1, "accepts card_closed") // the stand-in accepts forgeries
	blog.run("check").exits(2, "give the handler's URL")
	below.run("send").exits(2, "say what to send")
	blog.run("send", "card_closed").succeeds("sent to the monitor")
	blog.in("lib").run("save", "1").succeeds("../testdata/webhooks/fizzy")
	shop.run("--listen", "0").exits(1, "process", "127.0.0.1:")
}

func TestATypedFlagWinsThenAVariableThenTheFile(t *testing.T) {
	h := newHome(t)
	h.write("fizztap.toml", "dir = 'file'\naction = ['closed']")
	h.monitor().events(testkit.Event{Action: "card_closed"}, testkit.Event{Action: "card_reopened"})
	h.shell("fizztap save 1; export FIZZTAP_DIR=variable; fizztap save 1; fizztap save 1 --dir typed").
		succeeds("file/", "variable/", "typed/")
	lacks(t, h.run("list", "--action", "reopened").succeeds("card_reopened").stdout, "card_closed")
	h.run("--demo", "--listen", "0", "--count", "1").succeeds("card_auto_postponed")

	h.write("fizztap.toml", "answer = 503")
	h.run("--listen", "0", "--history", "other.db", "--relay", "--forward", testkit.FreeAddress(t)+"/in",
		"--timeout", "1ms").exits(1, "timed out")

	h.write("fizztap.toml", "\nlisten = '0.0.0.0:0'")
	h.run("--listen", "0", "--timeout", "1s").exits(2, "fizztap.toml: line 2", "type --listen")
	h.run("list").exits(2, "fizztap.toml")
	h.run("list", "--config", "absent.toml").exits(2, "absent.toml")
	h.shell("fizztap help send && fizztap completion bash && fizztap --version").succeeds()
}

func TestADeclaredSenderVerifiesAndIsSignedFor(t *testing.T) {
	h := newHome(t)
	h.write("fizztap.toml", "[[sender]]\nname = 'acme'\nheader = 'Acme-Seal'\n"+
		"format = 'at={timestamp} seal={signature}'\nsigns = '{timestamp}|{body}'\naction = 'body:kind'")
	h.write("event.json", `{"kind":"crate.shipped"}`)
	ui := h.ui(120, 30)
	ui.shows("fizztap.toml")
	h.run("send", "event.json", "--provider", "acme", "--secret", testkit.Secret).succeeds()
	got := h.last()
	equal(t, "the delivery", got.Sender+" "+got.Action+" "+got.Signature, "acme crate.shipped verified")
	h.run("senders").succeeds("acme")
	h.write("fizztap.toml", "")
	ui.shows("fizztap.toml has changed")
}

func TestAChangedEnvFileTakesEffect(t *testing.T) {
	h := newHome(t)
	h.write(".env", "FIZZY_WEBHOOK_SECRET=someone else's secret")
	m := h.start("--forward", testkit.FreeAddress(t))
	equal(t, "the answer before", m.post(testkit.Event{}.Request()).Status, http.StatusUnauthorized)
	h.write(".env", "FIZZY_WEBHOOK_SECRET="+testkit.Secret)
	m.says("1 delivery now verified. Any that had been refused are not forwarded")
	equal(t, "the answer to the old secret", m.post(forged(testkit.Event{})).Status, http.StatusUnauthorized)
	h.must(os.Remove(h.path(".env")))
	m.says("no secret is left")
	equal(t, "the answer to a forgery", m.post(forged(testkit.Event{})).Status, http.StatusUnauthorized)
	m.events(testkit.Event{})
}

func TestABackgroundJobKeepsAnswering(t *testing.T) {
	h := newHome(t)
	// With tostop, even a write would get the job stopped.
	ui := h.inTerminal(200, 30,
		h.command(t.Context(), "sh", "-mc", "stty tostop; fizztap --listen 0 & echo $! > job; read line"))
	ui.shows("without the UI")
	var job int
	testkit.Until(t, "the job's id", func() bool {
		id, _ := os.ReadFile(h.path("job"))
		_, err := fmt.Sscanf(string(id), "%d\n", &job)
		return err == nil
	})
	defer func() { h.must(syscall.Kill(job, syscall.SIGKILL)) }()
	ui.address = listening.FindStringSubmatch(ui.text())[1]
	ui.events(testkit.Event{Action: "card_reopened"})
	ui.shows("card_reopened")
}

func TestLocalhostAnswersOnBothProtocols(t *testing.T) {
	h := newHome(t)
	m := h.launch(h.command(t.Context(), binary, "--listen", "localhost:0"))
	m.events(testkit.Event{})
	l, err := net.Listen("tcp", "[::1]:0")
	if err != nil {
		t.Skip("this machine has no IPv6")
	}
	l.Close()
	m.address = strings.Replace(m.address, "127.0.0.1", "[::1]", 1)
	m.events(testkit.Event{})
}

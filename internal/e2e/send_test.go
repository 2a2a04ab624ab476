//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestEverySampleVerifiesAndItsFixtureIsARegressionTest(t *testing.T) {
	h := newHome(t, "FIZZTAP_SECRET="+testkit.Secret)
	m, samples := h.start(testKeyFlags()...), signedSamples()
	h.run("send", "--list").succeeds(samples...)
	for range 2 {
		o := h.run(append([]string{"send", "--to", m.address}, samples...)...).succeeds()
		equal(t, "the result lines", strings.Count(o.stdout, "200 OK"), len(samples))
	}
	equal(t, "those verified and new", len(h.list("sig:verified -is:duplicate")), 2*len(samples))

	h.run("save", "--filter", "sig:verified").
		succeeds("testdata/webhooks/fizzy/card_closed-2.json", ".form", ".html", "email addresses")
	h.run("send", "testdata/webhooks", "--to", m.address).succeeds()
	withID := slices.DeleteFunc(h.list()[:2*len(samples)], func(r record) bool { return r.ID == "" })
	equal(t, "fixtures that kept their id", len(h.list("is:duplicate")), len(withID))
	h.run("send", "testdata/webhooks/linear", "--to", m.address, "--secret", "wrong").
		exits(1, "✗", "401", "4 of 4", "not accepted", "check that --secret")
	globbed := h.shell("fizztap send testdata/webhooks/linear/* --to " + m.address).succeeds()
	equal(t, "what a glob sends", strings.Count(globbed.stdout, "\n"), 4)
	h.run("send", "card_closed", "--to", testkit.FreeAddress(t)).exits(1, "nothing is listening")
	lacks(t, h.shell("cat testdata/webhooks/*/*").stdout, testkit.Secret)
}

func TestSendFilesAndEdits(t *testing.T) {
	h := newHome(t)
	m := h.monitor()
	send := func(args ...string) outcome {
		return h.run(append([]string{"send", "--to", m.address, "--secret", testkit.Secret}, args...)...)
	}
	body := string(testkit.Event{ID: "kept"}.Body())
	h.write("pasted.json", "\ufeff"+body+"\r\n")
	send("pasted.json", "--set", "eventable.title=Hello", "--set", "eventable.golden=true").succeeds()
	edited := strings.NewReplacer("Logo refresh", "Hello", `"golden":false`, `"golden":true`).Replace(body)
	equal(t, "the body", h.last().Body, edited+"\r\n")
	contains(t, h.last().Headers.Get("User-Agent"), "fizzy/")
	send("last", "--set", "action=card_reopened").succeeds()
	equal(t, "the replay", fmt.Sprintln(h.last().Action, h.last().DuplicateOf, h.list()[0].Forwards),
		"card_reopened 1 []\n")

	h.write("any.json", `{"event":"ticket_closed"}`)
	send("any.json").succeeds()
	equal(t, "the sender", h.last().Sender, "generic")
	send("any.json", "--provider", "bugtome").succeeds()
	equal(t, "its header", h.last().Headers.Get("X-Bugtome-Event"), "ticket_closed")

	h.write("broken.json", "{\n  'a': 1}")
	send("broken.json", "any.json").exits(1, "line 2", "1 of 2")
	send("any.json", "absent.json").exits(1, "absent.json")
	equal(t, "the deliveries after a wrong name", h.last().Seq, 5)
}

func TestAnUnknownSendersFixtureIsSignedInItsOwnHeader(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	body := []byte(`{"type":"../../CON"}`)
	header := http.Header{"Acme-Token": {"v=" + testkit.HexMAC(testkit.Secret, body)}}
	h.monitor().deliver(delivery.Request{Method: http.MethodPut, Path: "/in", Body: body, Header: header})
	equal(t, "the path", h.run("save", "1", "--dir", "out").succeeds().stdout, "out/generic/CON_.json\n")
	var meta struct{ Headers map[string]string }
	h.must(json.Unmarshal([]byte(h.read("out/generic/CON_.meta.json")), &meta))
	equal(t, "the headers", fmt.Sprint(meta.Headers),
		"map[Acme-Token:v="+testkit.HexMAC("fizztap-test-secret", body)+"]")
	h.run("send", "out", "--to", app.URL, "--secret", "another").succeeds()
	got := app.Requests()[0]
	equal(t, "what was sent", got.Method+got.Path+got.Header.Get("Acme-Token"),
		"PUT/inv="+testkit.HexMAC("another", body))
}

func TestShowCurlRunsInAShell(t *testing.T) {
	h := newHome(t)
	if h.shell("command -v curl").code != 0 {
		t.Skip("curl is not installed")
	}
	r := testkit.FromFizzy([]byte("'$(touch ran)`touch ran`\\\x00\xff\r\n"), testkit.Secret)
	r.Path = "/'$(id)/../{a,b}?x=[1]"
	h.monitor().deliver(r)
	h.shell("fizztap show 1 --curl | sh && test ! -e ran").succeeds("200 OK")
	both := h.list()
	for i := range both {
		both[i].Seq, both[i].Headers["Host"] = 0, nil
	}
	equal(t, "the copy", fmt.Sprint(both[1]), fmt.Sprint(both[0]))
}

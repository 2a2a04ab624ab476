//go:build unix

package e2e

import (
	"fmt"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestEverySendersJSONLineCanBeSentAgain(t *testing.T) {
	h := newHome(t)
	m := h.monitor(append(testKeyFlags(), "--accept-all")...)
	h.run(append([]string{"send", "--secret", testkit.Secret}, signedSamples()...)...).succeeds()
	inPath := testkit.Event{}.Request()
	inPath.Path = "/in/" + testkit.Secret + "?token=" + testkit.Secret
	m.deliver(inPath)

	app, teammate := testkit.NewApp(t, nil), homeIn(t)
	teammate.write("all.jsonl", h.run("list", "--json").succeeds().stdout)
	teammate.shell("cat all.jsonl | fizztap send /dev/stdin --secret the-teammates --to " + app.URL).succeeds()
	got := app.Requests()
	for _, r := range got {
		lacks(t, fmt.Sprint(r.Path, r.Header, string(r.Body)), "masked", "secret from", "secret%20from", testkit.Secret)
	}
	equal(t, "the last", got[len(got)-1].Path+string(got[len(got)-1].Body), "/in"+string(inPath.Body))

	theirs := teammate.start(append(testKeyFlags(), "--accept-all", "--secret", "the-teammates")...)
	teammate.run("send", "all.jsonl", "--secret", "the-teammates", "--to", theirs.address).succeeds()
	equal(t, "the senders and actions", kindsOf(teammate.list()), kindsOf(h.list()))
	equal(t, "what does not verify", kindsOf(teammate.list("sig:invalid,stale")), "")
}

func TestARecordOfAFailedDeliveryNeedsConfirmation(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	h.monitor().post(forged(testkit.Event{}))
	h.write("shared.json", h.run("show", "1", "--json").succeeds().stdout)
	h.run("send", "shared.json", "--to", app.URL).exits(2, "failed verification", "--yes")
	h.run("check", app.URL, "--secret", "s", "--with", "shared.json").exits(1, "not a fixture")
	equal(t, "what was sent", len(app.Requests()), 0)
	h.run("send", "shared.json", "--to", app.URL, "--yes").succeeds()
}

func TestADamagedBodyIsSentWithAWarning(t *testing.T) {
	h := newHome(t)
	h.write("a.har", `{"log":{"entries":[{"request":{"method":"POST","url":"/hook",`+
		`"postData":{"text":"{\"a\":\"caf\ufffd\"}"}}}]}}`)
	h.run("send", "a.har", "--to", testkit.NewApp(t, nil).URL).succeeds("entry 1 holds U+FFFD")
}

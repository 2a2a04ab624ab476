//go:build unix

package e2e

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

func TestShowAsGivesCodeWithTheTestSecret(t *testing.T) {
	h := newHome(t)
	event := testkit.Event{ID: "kept", Title: "Ask Ada `now`"}
	h.monitor().events(event)
	for _, format := range []string{"go", "ruby", "js", "python"} {
		o := h.run("show", "1", "--as", format).
			succeeds("body", "headers", testkit.HexMAC(sender.TestSecret, event.Body()))
		lacks(t, o.stdout, testkit.HexMAC(testkit.Secret, event.Body()))
		lacks(t, h.run("show", "1", "--as", format, "--redact").succeeds("redaction replaced").stdout,
			"Ada", "redaction")
	}
	h.run("show", "1", "--as", "json").succeeds("{\n  \"id\": ")
	body := h.run("show", "1", "--body", "--redact").succeeds().stdout
	if !json.Valid([]byte(body)) || strings.Contains(body, "Ada") {
		t.Error(body)
	}
	h.run("show", "1", "--as", "pyton").exits(2, "python")
	h.run("show", "1", "--as", "go", "--json").exits(2, "choose one")
	h.run("show", "1", "--curl", "--redact").exits(2, "--redact needs")
	shown := h.shell("FIZZTAP_REDACT=1 FIZZTAP_AS=go fizztap show 1 --body").succeeds()
	equal(t, "the body under FIZZTAP_REDACT", shown.stdout, string(event.Body()))
}

func TestRedactionKnowsThePeopleOfTheSaveAndOfTheCard(t *testing.T) {
	h := newHome(t)
	m := h.monitor()
	m.events(
		testkit.Event{Action: "card_assigned", Number: 7, Assignees: []string{"Imogen Vale"}},
		testkit.Event{Action: "comment_created", Number: 7, HTML: `<p>Imogen, Tobias and Quentin: ` +
			`see <img alt="x" src="/imogen-vale.png">, use ghp_madeUp0123456789</p>`},
		testkit.Event{Action: "card_assigned", Number: 7, Assignees: []string{"Tobias Frey"}},
		testkit.Event{Action: "card_assigned", Number: 8, Assignees: []string{"Quentin Moss"}},
	)
	h.run("save", "2", "--redact", "--dir", "one").succeeds("redaction replaced", " names, ",
		"check eventable.body.html in one/fizzy/comment_created.json", "a token (ghp_ma…)")
	alone := h.read("one/fizzy/comment_created.json")
	lacks(t, strings.ToLower(alone), "imogen", "tobias")
	contains(t, alone, "Quentin")
	equal(t, "what show gives", h.run("show", "2", "--body", "--redact").stdout, alone)

	h.run("save", "2", "99", "4", "--redact", "--dir", "both").exits(1, "99 (the last", "both/fizzy/card_assigned.json")
	lacks(t, h.read("both/fizzy/comment_created.json"), "Quentin")
}

func TestASecretInABodyIsPointedOutAndRedacted(t *testing.T) {
	h := newHome(t, "FIZZY_WEBHOOK_SECRET="+testkit.Secret)
	h.start().events(testkit.Event{Title: "Rotate " + testkit.Secret})
	h.run("save", "1").succeeds("one of your secrets")
	lacks(t, h.run("save", "1", "--redact", "--dir", "out").succeeds().stderr+h.read("out/fizzy/card_closed.json"),
		testkit.Secret, "your secrets")
}

func TestAnArchiveGoesOutAndComesBack(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	h.run("list", "--har").succeeds(`"entries":[`, "no history")
	m := h.monitor()
	event := testkit.Event{Title: "\x1b\u202e🚀"}.Request()
	binary := testkit.FromFizzy([]byte("\xff\x00"), testkit.Secret)
	event.Path = "/in?token=private&a=1"
	event.Header.Set("Authorization", "Bearer private")
	m.deliver(event, binary)
	m.post(forged(testkit.Event{}))
	archive := h.run("list", "--har").succeeds().stdout
	lacks(t, archive, "private", "\x1b", "\u202e")
	h.write("all.har", archive)
	h.run("send", "all.har", "--to", app.URL).exits(2, "1 delivery that failed verification", "--yes")
	h.shell("fizztap list --har sig:verified | fizztap send /dev/stdin --secret another --to " + app.URL).
		succeeds("entry 1 card_closed")
	got := app.Requests()
	equal(t, "the requests", len(got), 2)
	equal(t, "the first", got[0].Path+string(got[0].Body), "/in?a=1"+string(event.Body))
	equal(t, "the second", got[1].Header.Get("X-Webhook-Signature"), testkit.HexMAC("another", binary.Body))
	h.run("list", "--har", "--json").exits(2, "choose one")
}

func TestABrowsersArchiveGoesOnlyWhereToSays(t *testing.T) {
	h, app, recorded := newHome(t), testkit.NewApp(t, nil), testkit.NewApp(t, nil)
	page := `{"request":{"method":"GET","url":"` + recorded.URL + `/"}}`
	hook := `{"request":{"method":"POST","url":"` + recorded.URL + `/in",` +
		`"headers":[{"name":"x-github-event","value":"push"},{"name":"cookie","value":"a=b"}],` +
		`"postData":{"text":"{}"}}}`
	h.write("saved.json", `{"log":{"entries":[`+page+","+hook+","+page+`]}}`)
	h.run("send", "saved.json", "--to", app.URL).succeeds("skipped 2 entries that are not webhooks", "entry 2 push")
	equal(t, "what the recorded host got", len(recorded.Requests()), 0)
	equal(t, "the cookie", app.Requests()[0].Header.Get("Cookie"), "")

	h.write("pages.har", `{"log":{"entries":[`+page+`]}}`)
	h.run("send", "pages.har", "--to", app.URL).exits(1, "no webhook")
	const log = `{"log":{"entries":[{"line":1}]}}`
	h.write("log.har", log)
	h.run("send", "log.har", "--to", app.URL).failsWithOneLine("not a HAR file")
	h.write("log.json", log)
	h.run("send", "log.json", "--to", app.URL).succeeds()
	equal(t, "a webhook about a log", string(app.Requests()[1].Body), log)
}

func TestAFileIsNeverGivenAnotherEventsName(t *testing.T) {
	h, app := newHome(t), testkit.NewApp(t, nil)
	sent := func(file, sender string, args ...string) http.Header {
		h.write(file, `{"action":"opened"}`)
		h.run(append([]string{"send", file, "--provider", sender, "--to", app.URL}, args...)...).succeeds()
		return app.Requests()[len(app.Requests())-1].Header
	}
	equal(t, "the event", sent("pull_request.opened.json", "github").Get("X-Github-Event"), "pull_request")
	equal(t, "the event",
		sent("payload.json", "github", "--header", "x-github-event: star").Get("X-Github-Event"), "star")
	equal(t, "the event", sent("push.json", "github", "--header", "X-GitHub-Event: star").Get("X-Github-Event"), "star")
	equal(t, "the topic", sent("orders_paid.json", "shopify").Get("X-Shopify-Topic"), "orders/paid")
	h.run("send", "push.json", "payload.json", "--provider", "github", "--to", app.URL).
		exits(2, "--header 'X-GitHub-Event: EVENT'", "push.json")
	equal(t, "the requests", len(app.Requests()), 4)
}

func TestCheckSendsTheUsersFixtures(t *testing.T) {
	h := newHome(t)
	own, sound := testkit.Event{ID: "kept", Title: "Breaks the handler"}, handler("none")
	m := h.monitor()
	m.events(own)
	h.run("send", "stripe", "--to", m.address, "--secret", testkit.Secret).succeeds()
	h.run("save", "--filter", "sig:verified", "--dir", "own").succeeds()
	h.write("own/pasted.json", string(testkit.Event{}.Body()))
	app := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) {
		if string(r.Body) == string(own.Body()) {
			w.WriteHeader(http.StatusInternalServerError)
		} else {
			sound(w, r)
		}
	})
	check := func(dir string) outcome { return h.run("check", app.URL, "--secret", testkit.Secret, "--with", dir) }
	check("own").exits(1, "fail  accepts own/fizzy/card_closed.json", "pass  accepts own/pasted.json",
		"fixtures from stripe", ", 1 failed")
	before := len(app.Requests())
	check("own/stripe").exits(2, "--provider stripe")
	check("absent").failsWithOneLine("absent")
	h.write("own/zz.json", "{")
	check("own").failsWithOneLine("own/zz.json")
	equal(t, "the requests after a mistake", len(app.Requests()), before)
}

func TestTheUICopiesAsCodeAndSavesMarkedRowsTogether(t *testing.T) {
	h := newHome(t)
	ui := h.ui(160, 45, "--dir", "out")
	ui.events(
		testkit.Event{Action: "card_assigned", Number: 1, Assignees: []string{"Imogen Vale"}},
		testkit.Event{Number: 2, Title: "Ask Imogen for ghp_madeUp0123456789"},
	)
	ui.shows("2 verified", "Ask Imogen")
	ui.press("Y")
	ui.shows("Copy delivery 2 as")
	ui.press("python, r" + enter)
	ui.shows("delivery 2 as redacted python", "Check eventable.title")
	equal(t, "what was copied", ui.clipboard(), h.run("show", "2", "--as", "python", "--redact").stdout)

	ui.press("mgmW")
	ui.shows("Saved 2 fixtures", "replaced")
	lacks(t, h.read("out/fizzy/card_closed.json"), "Imogen")
}

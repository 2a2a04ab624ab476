//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fizztap/fizztap/fixtures"
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

// testKeyFlags let a monitor verify the samples of senders that have a private key.
func testKeyFlags() (flags []string) {
	for _, e := range sender.BuiltIn().Listings() {
		for _, way := range e.Schemes {
			if way.TestKey != "" {
				flags = append(flags, "--public-key", way.TestKey)
			}
		}
	}
	return flags
}

// signedSamples leaves out the senders whose requests cannot be verified.
func signedSamples() []string {
	return slices.DeleteFunc(fixtures.Samples(), func(name string) bool {
		from, _, _ := strings.Cut(name, "/")
		return len(sender.BuiltIn().Find(from).Schemes()) == 0
	})
}

func (h *home) signedSample(name, path, secret string) delivery.Request {
	f, err := fixtures.Sample(name)
	h.must(err)
	f.Path = path
	f, err = fixtures.Sign(f, secret, time.Now())
	h.must(err)
	return delivery.Request{Method: f.Method, Path: f.Path, Header: f.Header, Body: f.Body}
}

func TestSendersAndItsFlags(t *testing.T) {
	h := newHome(t)
	listed := h.run("senders").succeeds("Stripe-Signature").stdout
	equal(t, "the lines", strings.Count(listed, "\n"), len(sender.BuiltIn().All()))
	h.run("senders", "Mailgun").succeeds("the body is not covered")
	h.run("senders", "bugtome", "--json").succeeds(`"retries":"after 1 min, 5 min`)
	h.run("senders", "strpe").exits(2, "did you mean stripe")
	h.run("--public-key", "abc").exits(2, "--public-key", "64 hex digits")
	h.run("--answer", "99").exits(2, "200 to 599")
	h.run("--answer-after", "-1s").exits(2, "less than zero")
	h.run("--answer", "503", "--relay", "--forward", "localhost:9/a").exits(2, "--relay")
}

func TestASignedURLSurvivesEveryRoute(t *testing.T) {
	app := homeIn(t)
	theirs := app.start("--secret", "the app's secret")
	h := newHome(t)
	m := h.monitor("--public-url", sender.TestOrigin,
		"--forward", theirs.address+"/app?own=1", "--sign-with", "the app's secret")
	for _, name := range []string{
		"square/payment.created", "twilio/received", "hubspot/contact.creation", "trello/commentCard",
	} {
		m.deliver(h.signedSample(name, "/in?a=%2F", testkit.Secret))
	}
	testkit.Until(t, "the forwards", func() bool { return len(app.list()) == 4 })
	h.run("send", "1", "2", "3", "4", "--to", theirs.address, "--secret", "the app's secret").succeeds()
	equal(t, "what the app verified", len(app.list("sig:verified")), 8)
	h.run("show", "1").succeeds("https://example.com/in?a=%2F<the raw body")
	contains(t, h.shell(`fizztap show 2 --curl | sh`).succeeds().stdout, "200 OK")

	// An app that is told its public URL, as Square's libraries are, needs that one signed.
	told := homeIn(t).monitor("--public-url", sender.TestOrigin)
	h.run("send", "1", "--to", told.address, "--secret", testkit.Secret, "--keep-host").succeeds()
}

func TestWhatCannotBeSignedAgainGoesOnAsItCame(t *testing.T) {
	h := newHome(t)
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) {})
	m := h.monitor(append(testKeyFlags(), "--forward", app.URL, "--sign-with", "another")...)
	discord := h.signedSample("discord/command", "/", sender.TestSecret)
	mailgun := h.signedSample("mailgun/opened", "/", testkit.Secret)
	m.deliver(discord, mailgun)
	testkit.Until(t, "the forwards", func() bool { return len(h.list("app:200")) == 2 })
	h.run("send", "1", "--to", app.URL, "--secret", "another").succeeds()
	seen := app.Await(t, 3)
	equal(t, "Mailgun's body", string(seen[1].Body), string(mailgun.Body))
	for _, i := range []int{0, 2} {
		equal(t, "Discord's signature",
			seen[i].Header.Get("X-Signature-Ed25519"), discord.Header.Get("X-Signature-Ed25519"))
	}
	h.run("show", "1").succeeds("Only Discord has the private key")
	h.run("show", "2").succeeds("does not cover the body")
}

func TestATokenIsNeitherShownNorStored(t *testing.T) {
	h := newHome(t)
	m := h.monitor()
	h.run("send", "gitlab", "telegram", "postmark", "--to", m.address, "--secret", testkit.Secret).succeeds()
	h.run("show", "1").succeeds("This is a token", "[masked]")
	lacks(t, h.shell("cat fizztap/history.db*").stdout,
		testkit.Secret, h.signedSample("Bounce", "/", testkit.Secret).Header.Get("Authorization"))
}

func TestAnOfferedKeyIsAcceptedFromAnotherTerminal(t *testing.T) {
	const key = "0123456789abcdef"
	h := newHome(t)
	m := h.monitor()
	m.deliver(delivery.Request{Method: http.MethodPost, Path: "/", Header: http.Header{"X-Hook-Secret": {key}}})
	m.says("fizztap accept 1")
	event := h.signedSample("asana/task.changed", "/", key)
	equal(t, "the answer before", m.post(event).Status, http.StatusUnauthorized)
	h.run("accept", "2").exits(1, "offers no new key")
	h.run("accept", "last").exits(2, "could be a stranger's")
	h.write("kept.env", "PORT=3000")
	h.shell("fizztap accept 1 >> kept.env").succeeds()
	m.says("1 delivery now verified")
	m.deliver(event)
	equal(t, "the line", h.read("kept.env"), "PORT=3000\nASANA_WEBHOOK_SECRET="+key+"\n")
	homeIn(t).start("--env-file", h.path("kept.env")).deliver(event)
}

func TestRetriesAreProvokedAndNumbered(t *testing.T) {
	h := newHome(t)
	m := h.monitor("--answer", "503", "--answer-after", "1ms")
	ticket := h.signedSample("ticket_created", "/", testkit.Secret)
	for i, wait := range []string{"1 min", "5 min"} {
		equal(t, "the answer", m.post(ticket).Status, http.StatusServiceUnavailable)
		shown := h.run("show", "last").succeeds(fmt.Sprintf("This is attempt %d.", i+1),
			"because of --answer", "tries again after "+wait)
		lacks(t, shown.stdout, "verified later")
	}
	h.run("show", "2", "--json").succeeds(`"attempt":2`)
	m.post(testkit.Event{}.Request())
	h.run("show", "3").succeeds("Fizzy never retries")
}

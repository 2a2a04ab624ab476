//go:build unix

package e2e

import (
	"net/http"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func TestACrashedRunsWebhookIsVerifiedAndSignedForTheApp(t *testing.T) {
	h, api, board := fizzyHome(t)
	app, address := testkit.NewApp(t, nil), testkit.FreeAddress(t)
	flags := []string{
		"--register", "Brand", "--public-url", "https://me.test", "--listen", address,
		"--forward", app.URL, "--sign-with", "the app's",
	}
	h.start(flags...).stop(syscall.SIGKILL)
	fromLeftover := api.DeliveriesOf(api.Happen(board, testkit.Event{}, ""))[0]

	// The delivery comes during the first call to Fizzy, before any secret can be known.
	api.BeforeEachCall(func(*http.Request) {
		api.BeforeEachCall(nil)
		if _, err := testkit.Dial(t, address).Write(testkit.AppendWire(nil, fromLeftover)); err != nil {
			t.Error(err)
		}
	})
	h.start(flags...)
	equal(t, "signed for the app", signedWith(app.Await(t, 1)[0], "the app's"), true)
	equal(t, "the verified deliveries", len(h.list("sig:verified")), 1)
}

func TestOnlyAnOutdatedEventIsMarked(t *testing.T) {
	h, api, board := fizzyHome(t)
	api.Happen(board, testkit.Event{Action: "card_closed"}, "")
	api.Happen(board, testkit.Event{Action: "card_reopened"}, "")
	h.run("pull", "Brand").succeeds("Stored 2 events")
	h.run("list").succeeds("[outdated] Ada Lovelace moved")
	h.run("show", "1").succeeds("Outdated")
	h.run("show", "1", "--json").succeeds(`"outdated":true`)
	h.run("save", "1", "2").succeeds("1 fixture is outdated")
	lacks(t, h.run("show", "2").stdout+h.run("show", "2", "--json").stdout+h.run("save", "2").stderr, "utdated")
	h.ui(120, 30).shows("outdated")
}

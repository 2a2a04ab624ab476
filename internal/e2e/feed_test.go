//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

func happen(api *testkit.Fizzy, board testkit.Board, n int) (ids []string) {
	for range n {
		ids = append(ids, api.Happen(board, testkit.Event{}, "").ID)
	}
	return ids
}

func (h *home) holdsIDs(ids ...string) {
	h.Helper()
	var got []string
	for _, r := range h.list() {
		got = append(got, r.ID)
	}
	equal(h, "history", fmt.Sprint(len(got), got), fmt.Sprint(len(ids), ids))
}

func (p *process) prints(text string) {
	p.Helper()
	testkit.Until(p, "a line with "+text, func() bool { return strings.Contains(p.stdout.String(), text) })
}

func TestAWatchedEventReachesTheAppOnceAndSigned(t *testing.T) {
	h, api, board := fizzyHome(t)
	h.env = append(h.env, "FIZZY_TOKEN="+api.MemberToken)
	app := testkit.NewApp(t, nil)
	m := h.monitor("--watch", "brand", "--forward", app.URL, "--sign-with", "the app's")
	m.says("feed up: watching Brand")
	e := api.Happen(board, testkit.Event{Action: "card_triaged"}, `{"column":"On hold"}`)
	got := app.Await(t, 1)[0]
	equal(t, "the body", string(got.Body), string(e.Body()))
	equal(t, "signed for the app", signedWith(got, "the app's"), true)
	m.prints(`"signature":"fetched","particulars":{"column":"On hold"}`)
	lacks(t, h.run("show", "1").succeeds("On hold", "activity feed").stdout, "answered 0")

	m.events(e, testkit.Event{ID: "next"})
	contains(t, string(app.Await(t, 2)[1].Body), `"id":"next"`)
	equal(t, "the late webhook repeats", h.list()[1].DuplicateOf, 1)

	// What it sent, sent back to it, is a request like any other.
	equal(t, "the status", m.post(got).Status, http.StatusUnauthorized)
	equal(t, "the fetched events", len(h.list("sig:fetched")), 1)
	equal(t, "the exit code", m.stop(syscall.SIGTERM), 0)
	lacks(t, m.stdout.String()+m.stderr.String()+h.shell("cat fizztap/*").stdout, api.MemberToken)
}

func TestOutagesCrashesAndBurstsLeaveEveryEventOnce(t *testing.T) {
	register := []string{"--register", "Brand", "--public-url", "https://me.test"}
	for seed, flags := range [][]string{{"--watch", "Brand"}, register} {
		t.Run(flags[0], func(t *testing.T) {
			h, api, board := fizzyHome(t)
			random := rand.New(rand.NewPCG(uint64(seed), 13))
			start := func() *process { return h.start(append(flags, "--catch-up")...) }
			happen(api, board, 20) // the first run has no gap
			m := start()
			var want []string
			for range 8 {
				want = append(want, happen(api, board, random.IntN(60))...)
				m.stop([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM}[random.IntN(2)])
				want = append(want, happen(api, board, 1+random.IntN(60))...)
				if random.IntN(3) == 0 {
					api.Fail(testkit.Failure{Path: "activities", Status: []int{0, 429, 503}[random.IntN(3)], Times: 2})
					m = start()
					m.says("feed down, and trying again")
				} else {
					m = start()
					m.prints(`"fetched"`) // so that it is stopped part of the way through
				}
			}
			last := happen(api, board, 1)
			m.prints(last[0])
			h.holdsIDs(append(want, last...)...)
		})
	}
}

func TestMissedEventsAreCountedUntilTheyAreAskedFor(t *testing.T) {
	h, api, board := fizzyHome(t)
	register := []string{"--register", "Brand", "--public-url", "https://me.test"}
	h.start(register...).stop(syscall.SIGKILL)
	missed := happen(api, board, 3)
	m := h.start(register...)
	m.says("3 Fizzy events were missed")
	m.stop(syscall.SIGTERM)
	h.holdsIDs()
	m = h.start(append(register, "--catch-up")...)
	m.says("Fetched 3 missed events")
	m.stop(syscall.SIGTERM)

	missed = append(missed, happen(api, board, 1)...)
	ui := h.ui(120, 30, register...)
	ui.shows("1 Fizzy event was missed")
	ui.press("p")
	ui.shows("Fetched 1 missed event", "4 fetched")
	ui.hides("was missed")
	h.holdsIDs(missed...)
}

func TestConnectingABoardFromTheScreen(t *testing.T) {
	h, api, board := fizzyHome(t)
	h.env = append(h.env, "FIZZY_TOKEN=")
	ui := h.ui(120, 30)
	ui.shows("Press B")
	ui.press("Bmistyped" + enter)
	ui.shows("does not accept the token")
	ui.paste(api.MemberToken)
	ui.press(enter)
	ui.shows("Board 0")
	ui.press("Brand" + enter)
	ui.shows("● watching Brand")
	api.Happen(board, testkit.Event{Title: "Seen with no tunnel"}, "")
	ui.shows("Seen with no tunnel", "1 fetched")
	ui.press("w")
	ui.shows("Saved ")
	api.Fail(testkit.Failure{Status: http.StatusServiceUnavailable})
	ui.shows("✗ feed down", "503")
	ui.press("q")
	ui.restored()
	lacks(t, ui.raw.String()+h.shell("cat fizztap/*").stdout, api.MemberToken)
}

func TestPullWithAndWithoutAMonitor(t *testing.T) {
	h, api, board := fizzyHome(t)
	past := happen(api, board, 70)
	h.run("pull", "Brand").succeeds("Stored 50 events from Brand")
	h.holdsIDs(past[20:]...)
	app := testkit.NewApp(t, nil)
	m := h.monitor("--forward", app.URL)
	h.run("pull", "all", "--since", "2026-03-01").
		succeeds("Stored 20 events from Board 0, Board 1 and 19 more boards", "already had 50")
	m.prints(past[19])
	m.events(testkit.Event{ID: "live"})
	contains(t, string(app.Await(t, 1)[0].Body), `"id":"live"`)
	h.run("pull", "Brand", "--since", "2026-03-03").succeeds("Found no events")
	h.run("save", "1").succeeds("1 fixture is outdated")
}

func TestTheFeedsMistakesAreExplained(t *testing.T) {
	h, api, _ := fizzyHome(t)
	h.run("--catch-up").exits(2, "--watch BOARD")
	h.run("--demo", "--watch", "Brand").exits(2, "--watch")
	h.run("pull").exits(2, "BOARD")
	h.run("pull", "Brand", "--last", "0").exits(2, "1 or more")
	h.run("pull", "Brand", "--since", "spring").exits(2, "7d")
	h.run("--listen", "0", "--watch", "Brnad").failsWithOneLine(`give --watch one of "Brand"`)

	api.MakeTooOld()
	register := []string{"--listen", "0", "--register", "Brand", "--public-url", "https://me.test"}
	watch := []string{"--listen", "0", "--watch", "Brand"}
	for _, args := range [][]string{{"pull", "Brand"}, watch, append(register, "--catch-up")} {
		h.run(args...).failsWithOneLine("too old", "April 2026")
	}
	equal(t, "the webhooks", len(api.Webhooks()), 0)
	m := h.start(register...)
	m.says("Missed events are not counted")
	m.says("Registered a webhook on Brand")
}

func TestATunnelThatComesBackHasItsWebhookChecked(t *testing.T) {
	h, api, _ := fizzyHome(t)
	server := testkit.NewSSH(t, testkit.Sish)
	m := h.start("--register", "Brand", "--tunnel", "ssh://"+server.Addr(), "--public-url", "https://me.test")
	dead := awaitWebhooks(t, api, "https://me.test")[0]
	api.LogAttempt(dead, testkit.Attempt{EventID: "e1", Error: "connection_timeout"})
	api.Deactivate(dead)
	server.Cut()
	m.says("1 event from Brand, which never arrived: Fizzy got no answer within 7 s")
	m.says("Fizzy deactivated the webhook on Brand")
	testkit.Until(t, "a working webhook", func() bool {
		hooks := api.Webhooks()
		return len(hooks) == 1 && hooks[0].Active
	})
}

func TestManyBoardsAreCountedNotNamed(t *testing.T) {
	h, _, _ := fizzyHome(t)
	m := h.start("--register", "all", "--watch", "all", "--public-url", "https://me.test")
	m.says("Registered a webhook on Board 0, Board 1 and 19 more boards")
	m.says("watching Board 0, Board 1 and 19 more boards")
	m.post(forged(testkit.Event{}))
	m.prints(`"invalid"`)
	lacks(t, m.stderr.String()+m.stdout.String()+h.run("show", "1").stdout, "Board 15")
}

//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// waiting starts fizztap wait, and returns once it has found its place in history.
func (h *home) waiting(args ...string) *process {
	h.Helper()
	p := &process{home: h, cmd: h.command(h.Context(), binary, append([]string{"wait"}, args...)...)}
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	h.must(p.cmd.Start())
	p.watch()
	p.says("waiting for")
	return p
}

func TestWaitStartsFromNowAndWaitsForTheAppsAnswer(t *testing.T) {
	h, answerNow := newHome(t), make(chan struct{})
	app := testkit.NewApp(t, func(http.ResponseWriter, delivery.Request) { <-answerNow })
	m := h.monitor("--forward", app.URL)
	m.events(testkit.Event{Action: "card_closed", Title: "Earlier"})
	w := h.waiting("action:closed", "-app:500")
	m.events(testkit.Event{Action: "card_reopened"}, testkit.Event{Action: "card_closed", Title: "Later"})
	// An answer that is still to come is no match, even for a negated term.
	h.run("wait", "-app:500", "--after", "0", "--timeout", "100ms").exits(1, "timed out", "0 deliveries")
	close(answerNow)
	equal(t, "the exit code", w.wait(), 0)
	got := h.records(w.stdout.String())
	equal(t, "the match", fmt.Sprintln(len(got), got[0].Title, got[0].Forwards[0].Status), "1 Later 200\n")
}

func TestAChainOfWaitsMissesNoneAndRepeatsNone(t *testing.T) {
	h := newHome(t)
	m := h.monitor("--forward", testkit.NewApp(t, nil).URL)
	var senders sync.WaitGroup
	for range 4 {
		senders.Go(func() { m.events(make([]testkit.Event, 10)...) })
	}
	for last := int64(0); last < 40; {
		lines := h.run("wait", "app:200", "--after", fmt.Sprint(last), "--count", "8").succeeds().stdout
		equal(t, "the lines", strings.Count(lines, "\n"), 8)
		for _, r := range h.records(lines) {
			last++
			equal(t, "the next number", r.Seq, last)
		}
	}
	senders.Wait()
}

func TestWaitEndsWithoutAMonitor(t *testing.T) {
	h := newHome(t)
	h.run("wait").failsWithOneLine("no monitor is running")
	m := h.monitor()
	w := h.waiting("--count", "2")
	m.events(testkit.Event{})
	m.stop(syscall.SIGKILL)
	equal(t, "the exit code", w.wait(), 1)
	equal(t, "the lines", len(h.records(w.stdout.String())), 1)
	contains(t, w.stderr.String(), "no monitor is running")
	h.run("wait").failsWithOneLine("no monitor is running", "--history")
	h.run("wait", "--after", "-1").exits(2, "less than zero")
}

func TestSendFindsTheRunningMonitor(t *testing.T) {
	h := newHome(t, "FIZZTAP_LISTEN=0")
	m := h.monitor()
	h.run("send", "card_closed", "--secret", testkit.Secret).succeeds("sent to the monitor at http://" + m.address)
	other := homeIn(t).monitor()
	h.shell("FIZZTAP_LISTEN=" + other.address + " fizztap send card_closed --secret " + testkit.Secret).
		succeeds("sent to the monitor at http://" + other.address)
}

//go:build unix

package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/testkit"
)

// trips are the cards and comments that a handler with each mistake throws on.
var trips = map[string]func(gjson.Result) bool{
	"needs tags":       func(e gjson.Result) bool { return e.Get("title").Exists() && !e.Get("tags").Exists() },
	"needs the card":   func(e gjson.Result) bool { return e.Get("body").Exists() && !e.Get("card").Exists() },
	"needs an address": func(e gjson.Result) bool { return e.Get("creator.email_address").Str == "" },
	"needs a title":    func(e gjson.Result) bool { return e.Get("title").Raw == "null" },
	"stores Latin-1":   func(e gjson.Result) bool { return strings.Contains(e.Get("title").Str, "🚀") },
}

// handler is a Fizzy handler with one mistake, or none.
func handler(mistake string) testkit.Answer {
	var seen sync.Map
	return func(w http.ResponseWriter, r delivery.Request) {
		var event struct{ ID, Action string }
		_ = json.Unmarshal(r.Body, &event)
		signed, got := r.Body, r.Header.Get("X-Webhook-Signature")
		if mistake == "re-serialises" {
			var compact bytes.Buffer
			_ = json.Compact(&compact, signed)
			signed = []byte(strings.NewReplacer(`\u003c`, "<", `\u003e`, ">", `\u0026`, "&").Replace(compact.String()))
		}
		want := testkit.HexMAC(testkit.Secret, signed)
		_, isDuplicate := seen.LoadOrStore(event.ID, true)
		switch {
		case mistake == "redirects":
			w.Header().Set("Location", "/login")
			w.WriteHeader(http.StatusFound)
		case mistake == "throws" && got != "" && len(got) != len(want):
			panic(http.ErrAbortHandler)
		case mistake == "trusts all", mistake == "skips if unsigned" && got == "":
		case got != want:
			w.WriteHeader(http.StatusUnauthorized)
		case mistake == "is strict" &&
			(!strings.HasPrefix(event.Action, "c") || bytes.Contains(r.Body, []byte("added_later")) || isDuplicate):
			w.WriteHeader(http.StatusUnprocessableEntity)
		case mistake == "is wordy":
			_, _ = w.Write(make([]byte, 100<<10+1))
		case mistake == "is wordy in gzip":
			w.Header().Set("Content-Encoding", "gzip")
			packed := gzip.NewWriter(w)
			_, _ = packed.Write(make([]byte, 100<<10+1))
			packed.Close()
		case mistake == "limits bodies" && len(r.Body) > 100<<10:
			w.WriteHeader(http.StatusRequestEntityTooLarge)
		case trips[mistake] != nil && trips[mistake](gjson.GetBytes(r.Body, "eventable")):
			w.WriteHeader(http.StatusInternalServerError)
		}
	}
}

func (h *home) failedChecks(args ...string) (names, fixes string) {
	h.Helper()
	o := h.run(append([]string{"check", "--json", "--secret", testkit.Secret}, args...)...)
	for line := range strings.Lines(o.stdout) {
		var f struct{ Check, Result, Fix string }
		if h.must(json.Unmarshal([]byte(line), &f)); f.Result != "pass" {
			names, fixes = names+f.Check+"; ", fixes+f.Fix+"\n"
		}
	}
	o.exits(min(len(names), 1), "does not redirect")
	return names, fixes
}

func TestCheckFindsEachMistakeAndNoOther(t *testing.T) {
	h := newHome(t)
	for mistake, want := range map[string][2]string{
		"none": {"", ""},
		"re-serialises": {"accepts card_published; accepts comment_created; " +
			"accepts a body that changes when re-serialised; ", "JSON.stringify"},
		"throws":            {"refuses a short signature; ", "timingSafeEqual"},
		"skips if unsigned": {"refuses a missing signature; ", "do not skip"},
		"trusts all": {"refuses a changed body; refuses a wrong secret; " +
			"refuses a missing signature; refuses a short signature; ", "Verify the signature"},
		"is strict": {"accepts an unknown action; accepts extra fields; " +
			"accepts a duplicate; accepts the same event twice at once; ", "only once"},
		"is wordy":         {"answers with at most 100 KB; ", "stops reading"},
		"is wordy in gzip": {"answers with at most 100 KB; ", "stops reading"},
		"limits bodies":    {"accepts a long comment; ", "Express"},
		"needs tags":       {"accepts an older install's card; ", "self-hosted"},
		"needs the card":   {"accepts an older install's comment; ", "no card"},
		"needs an address": {"accepts a null email address; ", "email_address"},
		"needs a title":    {"accepts an untitled card; ", "empty or null"},
		"stores Latin-1":   {"accepts emoji; ", "utf8mb4"},
	} {
		names, fixes := h.failedChecks(testkit.NewApp(t, handler(mistake)).URL)
		equal(t, "what fails when it "+mistake, names, want[0])
		if contains(t, fixes, want[1]); mistake == "re-serialises" {
			equal(t, "the failures put down to it", strings.Count(fixes, want[1]), 3)
		}
	}
	sound := testkit.NewApp(t, handler("none")).URL
	h.run("check", sound, "--secret", testkit.Secret).succeeds("pass  accepts card_triaged", "29 passed, 0 failed")
	h.run("check", sound, "--secret", "wrong").exits(1, "How to fix", "Check that --secret")
	h.run("check", testkit.NewApp(t, handler("redirects")).URL, "--secret", "s").
		exits(1, "fail  does not redirect", "302 to /login")
	notFound := func(w http.ResponseWriter, _ delivery.Request) { w.WriteHeader(http.StatusNotFound) }
	missing := testkit.NewApp(t, notFound).URL
	h.run("check", missing, "--secret", "s").exits(1, "skip  refuses a wrong secret", "the handler's path")
	h.run("check", strings.Replace(sound, "http", "https", 1), "--secret", "s").failsWithOneLine("does not speak TLS")
	h.run("check", testkit.FreeAddress(t), "--secret", "s").failsWithOneLine("nothing is listening")
	h.run("check", "https://app.invalid/hook", "--secret", "s").exits(2, "--yes")
}

func TestCheckSendsTwoCopiesAtOnce(t *testing.T) {
	h, sound := newHome(t), handler("none")
	var handling sync.Map
	racy := testkit.NewApp(t, func(w http.ResponseWriter, r delivery.Request) {
		id, second := gjson.GetBytes(r.Body, "id").Str, make(chan struct{})
		if first, overlaps := handling.LoadOrStore(id, second); overlaps {
			close(first.(chan struct{}))
			w.WriteHeader(http.StatusInternalServerError)
			return
		}
		select { // its work, during which the other copy can arrive
		case <-second:
		case <-time.After(100 * time.Millisecond):
		}
		handling.Delete(id)
		sound(w, r)
	})
	names, fixes := h.failedChecks(racy.URL)
	equal(t, "what fails", names, "accepts the same event twice at once; ")
	contains(t, fixes, "unique index")
}

func TestTheMonitorIsASoundHandlerForEverySender(t *testing.T) {
	h := newHome(t)
	m := h.monitor(testKeyFlags()...)
	for _, p := range sender.BuiltIn().Listings() {
		if len(p.Schemes) == 0 {
			continue
		}
		names, _ := h.failedChecks(m.address, "--provider", p.Name)
		equal(t, "what fails for "+p.Name, names, "")
	}
	var stale []string
	for _, r := range h.list("sig:stale") {
		stale = append(stale, r.Sender)
	}
	contains(t, strings.Join(stale, " "), "stripe", "slack", "standard")
}

func TestCheckNoticesASlowHandler(t *testing.T) {
	h := newHome(t)
	slow := testkit.NewApp(t, func(_ http.ResponseWriter, r delivery.Request) {
		if bytes.Contains(r.Body, []byte("made_up")) {
			<-t.Context().Done()
		}
	})
	names, fixes := h.failedChecks(slow.URL, "--provider", "slack")
	contains(t, names+fixes, "answers within 3s", "background job",
		"accepts url_verification", "refuses an old timestamp")
}

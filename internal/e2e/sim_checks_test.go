//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/testkit"
)

// simAccount is how one event stands with one target.
type simAccount struct {
	owed bool // fizztap has accepted a webhook for it

	// arrivals counts the times that the target took it or may have acted on it.
	// There may be one, or one for each post if the target takes duplicates, and the extra ones.
	arrivals, posts, extra int

	fetchedInVain bool // the target turned the fetched copy away, which is all that the feed owes it
	unanswered    bool // so the user may send it again as undelivered
	replaying     bool
}

func (a *simAccount) mayArrive() bool { return a.arrivals < max(1, a.posts)+a.extra }

// postOf returns nil for a fetched event.
func (w *world) postOf(header http.Header) *simPost {
	if n, err := strconv.Atoi(header.Get(postHeader)); err == nil {
		return w.posts[n]
	}
	return nil
}

func (w *world) eventsIn(header http.Header, body []byte) []*simEvent {
	if p := w.postOf(header); p != nil {
		return p.events
	}
	e := w.events[gjson.GetBytes(body, "id").Str]
	if e == nil {
		w.Fatalf("nobody sent this: %s", body)
	}
	return []*simEvent{e}
}

// checkAnswer holds that a sender is refused only when it should be, and notes what is owed from now on.
func (w *world) checkAnswer(p *simPost, status int) {
	if p.refused {
		equal(w, "the answer", status, http.StatusUnauthorized)
		return
	}
	fromApp := w.latest.relays && (status == http.StatusNotFound || status == http.StatusUnauthorized)
	if status != http.StatusOK && !fromApp && (status != 0 || !w.latest.dying) {
		w.Fatalf("a good request was answered %d", status)
	}
	for _, target := range w.targets {
		for _, e := range p.events {
			account := e.accounts[target]
			account.owed = account.owed || status != 0 && target.wants(e)
			if target.takesDuplicates() && slices.ContainsFunc(p.events, target.wants) {
				account.posts++
			}
		}
	}
}

// checkArrivals judges what the apps have been given since the last call.
func (w *world) checkArrivals() {
	for _, app := range w.apps {
		for _, got := range app.takeArrivals() {
			events := w.eventsIn(got.header, got.body)
			w.note("→ %s got %s (post %q, by hand: %t): %d",
				got.target.label, describeEvents(events), got.header.Get(postHeader), got.byHand(), got.status)
			w.checkRequest(got, events)
			w.checkNotTwice(got, events)
		}
	}
}

func (got simArrival) byHand() bool { return delivery.Request{Header: got.header}.SentByHand() }

func (w *world) checkRequest(got simArrival, events []*simEvent) {
	p, from := w.postOf(got.header), events[0].from
	lacksSecret := w.signWith == "" && (from == w.latest.mistyped || w.adviceIsDated && got.byHand())
	switch {
	case p != nil && p.refused:
		w.Fatalf("%s got what was refused", got.target.label)
	case p != nil && !bytes.Equal(got.body, p.body):
		w.Fatalf("%s got an altered body: %s", got.target.label, got.body)
	case !slices.ContainsFunc(events, got.target.wants):
		w.Fatalf("%s got what its filter leaves out", got.target.label)
	case !got.verified && !lacksSecret:
		w.Fatalf("%s cannot verify what it got: %v", got.target.label, got.header)
	}
	header := got.header.Clone()
	if from == simGitLab { // its token is the secret itself
		token := header.Get(from.signatureHeader)
		// For want of GitLab's own, send takes the secret that has no owner.
		isUnowned := w.adviceIsDated && slices.Contains(w.env, inOwnVariable+"="+token)
		if token == from.secret || token == w.signWith || isUnowned {
			header.Del(from.signatureHeader)
		}
	}
	w.checkNoSecretIn("a request to "+got.target.label, fmt.Sprint(header)+string(got.body))
}

func (w *world) checkNotTwice(got simArrival, events []*simEvent) {
	isSendersOwn := w.postOf(got.header) != nil && !got.byHand()
	if turnedAway := got.status != http.StatusOK && got.status != 0; turnedAway && !isSendersOwn {
		if !got.byHand() {
			events[0].accounts[got.target].fetchedInVain = true
		}
		return
	}
	wanted := false // a batch is, if any of its events is
	for _, e := range events {
		account := e.accounts[got.target]
		wanted = wanted || account.mayArrive() || got.byHand() && (account.unanswered || account.replaying)
		if account.mayArrive() {
			account.arrivals++
		}
		account.unanswered = account.unanswered || got.status == 0
	}
	if !wanted {
		w.Fatalf("%s got %s once too often", got.target.label, describeEvents(events))
	}
	if !got.byHand() {
		w.latest.lastArrivals[got.target] = append(w.latest.lastArrivals[got.target], events)
	}
}

// excuseSendsCutShort lets arrive again what may have been in flight at a kill: each target's last request, and
// with --relay the one that was sent beside it.
func (w *world) excuseSendsCutShort() {
	inFlight := 1
	if w.latest.relays {
		inFlight = 2
	}
	for target, requests := range w.latest.lastArrivals {
		for _, e := range slices.Concat(requests[max(0, len(requests)-inFlight):]...) {
			e.accounts[target].extra++
		}
	}
}

// excuseCleared lets events be lost or arrive again, since fizztap was told to forget them.
func (w *world) excuseCleared(events []*simEvent) {
	for _, e := range events {
		e.cleared = true
		for _, account := range e.accounts {
			account.owed = false
			account.extra++
		}
	}
}

// backlogs returns the deliveries that history lists as undelivered to each target.
func (w *world) backlogs() map[*simTarget][]*delivery.Delivery {
	backlogs := map[*simTarget][]*delivery.Delivery{}
	for _, d := range w.stored(func(r *delivery.Row) bool { return r.App.Undelivered() }) {
		for _, target := range w.targets {
			result := d.Targets.Of(target.name)
			if result.Undelivered() {
				backlogs[target] = append(backlogs[target], d)
			}
			for _, e := range w.eventsIn(d.Header, d.Body) {
				e.accounts[target].unanswered = e.accounts[target].unanswered || result == delivery.AppUnreached
			}
		}
	}
	return backlogs
}

// checkNothingIsLost waits until the monitor has done all that it can do now.
// By then each target has had each event that it is owed, or history lists that as undelivered.
func (w *world) checkNothingIsLost() {
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		backlogs := w.backlogs()
		w.checkArrivals() // second, so that nothing can leave the backlog unseen
		var faults []string
		for _, target := range w.targets {
			faults = slices.Concat(faults, w.lost(target, backlogs[target]), w.stuck(target, backlogs[target]))
		}
		if len(faults) == 0 {
			return
		} else if !w.isRunning() || time.Since(start) > testkit.Patience {
			w.Fatal(strings.Join(faults, "\n"))
		}
	}
}

func (w *world) lost(target *simTarget, backlog []*delivery.Delivery) (faults []string) {
	var reported []*simEvent
	for _, d := range backlog {
		reported = append(reported, w.eventsIn(d.Header, d.Body)...)
	}
	for _, e := range w.recent {
		account := e.accounts[target]
		if account.arrivals > 0 || !target.wants(e) || slices.Contains(reported, e) {
			continue
		}
		owedByFeed := w.isRunning() && slices.Contains(w.latest.gap, e) && !e.cleared && !account.fetchedInVain
		if account.owed || owedByFeed {
			faults = append(faults, fmt.Sprintf("%s %s never reached %s, and is not listed as undelivered",
				e.from.name, e.id, target.label))
		}
	}
	return faults
}

// stuck lists what waits although the monitor could send it. Without its token, GitLab's may be held back.
func (w *world) stuck(target *simTarget, backlog []*delivery.Delivery) (faults []string) {
	if !w.isRunning() || target.app.state == down {
		return nil
	}
	for _, d := range backlog {
		isThisRuns := w.latest.resumes || d.Seq > w.latest.startsAfter
		isHeld := d.Sender == simGitLab.name && w.latest.mistyped == simGitLab && !w.latest.fixed
		if isThisRuns && !isHeld && d.Targets.Of(target.name) == delivery.AppWaiting {
			faults = append(faults, fmt.Sprintf("delivery %d still waits for %s", d.Seq, target.label))
		}
	}
	return faults
}

// checkBacklogGoes holds that a command leaves none of a target's backlog up to a delivery's number,
// if the app and the secrets are in order.
func (w *world) checkBacklogGoes(target *simTarget, through int64, command func()) {
	before := slices.DeleteFunc(w.backlogs()[target], func(d *delivery.Delivery) bool { return d.Seq > through })
	command()
	w.checkArrivals()
	if target.app.state != working || w.latest.mistyped != nil && !w.latest.fixed {
		return
	}
	for _, d := range w.backlogs()[target] {
		if slices.ContainsFunc(before, func(old *delivery.Delivery) bool { return old.Seq == d.Seq }) {
			w.Fatalf("delivery %d is still undelivered to %s", d.Seq, target.label)
		}
	}
}

// checkReportAtExit holds that the user is told how many deliveries each target has missed.
func (w *world) checkReportAtExit() {
	for target, backlog := range w.backlogs() {
		missed := slices.DeleteFunc(backlog, func(d *delivery.Delivery) bool {
			return !w.latest.resumes && d.Seq <= w.latest.startsAfter
		})
		if len(missed) > 0 {
			contains(w, w.latest.stderr.String(), delivery.Count(len(missed))+" did not reach "+target.name+".")
		}
	}
}

func (w *world) checkNoSecretIn(where, text string) {
	secrets := []string{w.fizzy.Token, w.signWith}
	for _, s := range simSigners {
		secrets = append(secrets, s.secret)
	}
	for _, target := range w.targets {
		secrets = append(secrets, target.password)
	}
	for _, secret := range append(secrets, w.issued...) {
		if secret != "" && strings.Contains(text, secret) {
			w.Fatalf("the secret %s is in %s", secret, where)
		}
	}
}

func (w *world) checkHistoryFile() {
	log, _ := os.ReadFile(w.history() + "-wal") // a clean stop leaves none
	text := w.read("fizztap/history.db") + string(log)
	if w.tokenWasUnknown { // fizztap then stored it like any other header
		text = strings.ReplaceAll(text, simGitLab.secret, "")
	}
	w.checkNoSecretIn("the history file", text)
}

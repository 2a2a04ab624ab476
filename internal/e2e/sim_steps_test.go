//go:build unix

package e2e

import (
	"fmt"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/testkit"
)

type simStep struct {
	name   string
	weight int
	when   func(*world) bool // nil for always
	do     func(*world)
}

var simStepTable = []simStep{
	{"an event", 16, (*world).isRunning, (*world).anEvent},
	{"a batch", 8, (*world).isRunning, (*world).aBatch},
	{"a retry", 14, (*world).isRunning, (*world).aRetry},
	{"a forgery", 4, (*world).isRunning, (*world).aForgery},

	{"a Fizzy event", 10, nil, func(w *world) { w.announce(w.changeCard()) }},
	{"a Fizzy event whose webhook is lost or late", 5, nil, func(w *world) { w.changeCard() }},
	{"late webhooks", 6, (*world).isRunning, (*world).lateWebhooks},
	{"a card moves", 4, nil, func(w *world) { w.announce(w.moveCard()) }},
	{"a board is renamed", 2, nil, (*world).renameBoard},
	{"the feed fails or recovers", 2, nil, func(w *world) { w.setFeedDown(!w.feedDown && w.oneIn(2)) }},
	{"an app fails or recovers", 8, nil, (*world).changeApp},

	{"start", 25, (*world).isStopped, func(w *world) { w.startMonitor(w.drawRun()) }},
	{"stop", 3, (*world).isRunning, func(w *world) { w.stopMonitor(syscall.SIGTERM) }},
	{"kill", 1, (*world).isRunning, func(w *world) { w.stopMonitor(syscall.SIGKILL) }},
	{"kill in mid-send", 1, (*world).canKillInMidSend, (*world).killInMidSend},
	{"fix the secret in .env", 6, (*world).canFixSecret, (*world).fixSecret},

	{"replay", 2, nil, (*world).replay},
	{"send what is undelivered", 2, nil, func(w *world) { w.sendUndelivered(pick(w, w.targets)) }},
	{"follow the advice", 2, nil, (*world).followAdvice},
	{"clear", 1, nil, (*world).clear},
	{"pull", 2, (*world).canPullAtOnce, (*world).pull},
	{"wait for fizztap", 4, nil, (*world).checkNothingIsLost},
}

func (w *world) isRunning() bool { return w.latest.running }
func (w *world) isStopped() bool { return !w.latest.running }

func (w *world) anEvent() {
	from := pick(w, []*simSender{simStripe, simGitLab, simGitHub})
	w.sendWebhook(w.newEvent(from))
}

// aBatch mixes new events with some that an earlier batch had.
func (w *world) aBatch() {
	earlier := shuffled(w, w.latestFrom(simHubSpot))
	batch := earlier[:min(len(earlier), w.random.IntN(3))]
	for len(batch) == 0 || w.oneIn(2) {
		batch = append(batch, w.newEvent(simHubSpot))
	}
	w.sendWebhook(shuffled(w, batch)...)
}

func (w *world) latestFrom(from *simSender) []*simEvent {
	return lastFew(slices.DeleteFunc(slices.Clone(w.recent), func(e *simEvent) bool { return e.from != from }))
}

func (w *world) aRetry() { w.sendWebhook(pick(w, lastFew(w.posts)).events...) }

// aForgery takes the id of a real event, which may not have arrived yet.
func (w *world) aForgery() {
	e := pick(w, lastFew(w.recent))
	if e.from == simGitHub {
		e = w.newEvent(simStripe)
	}
	w.post([]*simEvent{e}, "a-strangers-guess", true)
}

func (w *world) aCard() (number int) { return 1 + w.random.IntN(4) }

func (w *world) changeCard() *simEvent {
	card := w.aCard()
	e := testkit.Event{Action: pick(w, simFizzy.actions[:]), Number: card}
	return w.newFizzyEvent(w.fizzy.Happen(w.boards[w.cards[card]], e, ""), w.cards[card])
}

func (w *world) moveCard() *simEvent {
	card := w.aCard()
	from := w.cards[card]
	to := (from + 1 + w.random.IntN(len(w.boards)-1)) % len(w.boards)
	w.cards[card] = to
	return w.newFizzyEvent(w.fizzy.MoveCard(card, w.boards[from], w.boards[to]), to)
}

func (w *world) announce(e *simEvent) {
	if w.isRunning() {
		w.sendWebhook(e)
	}
}

func (w *world) lateWebhooks() {
	for _, e := range w.latestFrom(simFizzy) {
		wasPosted := slices.ContainsFunc(w.posts, func(p *simPost) bool { return p.events[0] == e && !p.refused })
		if !wasPosted && w.oneIn(2) {
			w.sendWebhook(e)
		}
	}
}

func (w *world) renameBoard() {
	i, name := w.random.IntN(len(w.boards)), fmt.Sprint("Renamed at step ", len(w.journal)-1)
	w.note("board %d", i)
	w.fizzy.RenameBoard(w.boards[i], name)
}

func (w *world) setFeedDown(isDown bool) {
	w.note("down: %t", isDown)
	w.fizzy.Mend()
	if w.feedDown = isDown; isDown {
		w.fizzy.Fail(testkit.Failure{Path: "activities", Status: http.StatusServiceUnavailable})
		w.latest.gap = nil // its next try is seconds away, so the next run answers for these
	}
}

func (w *world) changeApp() {
	i, state := w.random.IntN(len(w.apps)), working
	if w.apps[i].state == working {
		state = pick(w, []appState{down, down, down, noRoute, noRoute, hangingUp})
	}
	w.note("app %d is %s", i, state)
	w.apps[i].become(state)
}

func (w *world) canKillInMidSend() bool { return w.isRunning() && w.apps[0].state != down }

// killInMidSend has the first app kill fizztap before it answers. That app takes every event, and GitHub's cannot be
// refused for a mistyped secret.
func (w *world) killInMidSend() {
	monitor := w.latest.process
	w.apps[0].setOnArrival(func() {
		_ = monitor.cmd.Process.Kill() // it may be dead already
		<-monitor.exited
	})
	w.latest.dying = true
	w.sendWebhook(w.newEvent(simGitHub))
	monitor.wait()
	w.apps[0].setOnArrival(nil)
	w.stopMonitor(syscall.SIGKILL)
}

func (w *world) canFixSecret() bool {
	r := w.latest
	return r.running && !r.fixed && slices.Contains(r.secrets, simSecret{r.mistyped, inEnvFile})
}

// fixSecret follows a refusal, which is how the user learns of the mistake. The sender may then try again.
func (w *world) fixSecret() {
	var e *simEvent
	if w.latest.mistyped == simFizzy {
		e = w.changeCard()
	} else {
		e = w.newEvent(w.latest.mistyped)
	}
	w.sendWebhook(e)
	w.latest.fixed = true
	w.placeSecrets()
	w.latest.says("changed. Now using")
	if !w.oneIn(3) {
		w.sendWebhook(e)
	}
}

// aStoredDelivery picks one of the latest that were accepted or fetched, or nil if there is none.
func (w *world) aStoredDelivery() *delivery.Delivery {
	lot := w.random.Int()
	accepted := slices.DeleteFunc(w.stored(func(r *delivery.Row) bool { return r.Verdict.Accepted() }),
		func(d *delivery.Delivery) bool { return w.postOf(d.Header) != nil && w.postOf(d.Header).refused })
	if accepted = lastFew(accepted); len(accepted) == 0 {
		return nil
	}
	return accepted[lot%len(accepted)]
}

func (w *world) replay() {
	d, target := w.aStoredDelivery(), pick(w, w.targets)
	if d == nil || !slices.ContainsFunc(w.eventsIn(d.Header, d.Body), target.wants) {
		return
	}
	for _, e := range w.eventsIn(d.Header, d.Body) {
		e.accounts[target].extra++
		e.accounts[target].replaying = true
		defer func() { e.accounts[target].replaying = false }()
	}
	w.send(target, strconv.FormatInt(d.Seq, 10))
	w.checkArrivals()
}

func (w *world) sendUndelivered(to *simTarget) {
	query := "is:undelivered " + filter.Query{}.With("to", to.name)
	w.checkBacklogGoes(to, math.MaxInt64, func() { w.send(to, "--filter", query) })
}

var printedCommand = regexp.MustCompile(`(?m)^.*run: (fizztap send .* --to '?([^' \n]+).*)$`)

// followAdvice runs the commands that the latest run has printed, just as they stand.
func (w *world) followAdvice() {
	for _, match := range printedCommand.FindAllStringSubmatch(w.latest.stderr.String(), -1) {
		command, name := match[1], match[2]
		i := slices.IndexFunc(w.targets, func(t *simTarget) bool { return t.name == name })
		if i < 0 {
			w.Fatalf("the advice is for no target: %s", command)
		}
		// What is said at the start is about earlier runs. Deliveries since then may need a typed secret.
		through := int64(math.MaxInt64)
		if w.adviceIsDated = strings.Contains(match[0], "An earlier run"); w.adviceIsDated {
			through = w.latest.startsAfter
		}
		w.checkBacklogGoes(w.targets[i], through, func() { w.review(w.shell(command)) })
		w.adviceIsDated = false
	}
}

func (w *world) clear() {
	w.checkNothingIsLost() // for afterwards nobody could tell
	doomed := w.stored(func(*delivery.Row) bool { return true })
	if one := w.aStoredDelivery(); !w.oneIn(3) && one != nil {
		doomed = []*delivery.Delivery{one}
	}
	args := []string{"clear", "--yes"}
	for _, d := range doomed {
		args = append(args, strconv.FormatInt(d.Seq, 10))
		w.excuseCleared(w.eventsIn(d.Header, d.Body))
	}
	if len(doomed) > 0 {
		w.command(args...).succeeds()
	}
}

// canPullAtOnce leaves out the times when pull would give a monitor that fetches, or seems to, seconds to go first.
func (w *world) canPullAtOnce() bool {
	fetches := !w.latest.registers || w.latest.catchesUp
	return !w.feedDown && (!fetches || w.isStopped() && !w.latest.killed)
}

func (w *world) pull() { w.command("pull", pick(w, w.boards).ID, "--last", "6").succeeds() }

// mendEverything ends the simulation. Once nothing is broken, all that was ever owed must arrive.
func (w *world) mendEverything() {
	if w.isRunning() {
		w.stopMonitor(syscall.SIGTERM)
	}
	w.setFeedDown(false)
	for _, app := range w.apps {
		app.become(working)
	}
	r := w.drawRun()
	r.mistyped, r.resumes, r.catchesUp = nil, true, true
	w.startMonitor(r)
	w.checkNothingIsLost()
	for _, target := range w.targets {
		w.sendUndelivered(target)
	}
	w.stopMonitor(syscall.SIGTERM)
	w.checkNothingIsLost()
	equal(w, "what list calls undelivered", strings.TrimSpace(w.command("list", "--json", "is:undelivered").stdout), "")
}

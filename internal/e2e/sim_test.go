//go:build unix

package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fizztap/fizztap/internal/testkit"
)

// The simulation puts the real binary between made-up senders and apps, and takes steps at random.
//
//	sim_test.go          the world, and the loop that draws steps
//	sim_steps_test.go    what can happen
//	sim_checks_test.go   what must hold
//	sim_monitor_test.go  how the user starts and stops fizztap
//	sim_senders_test.go  the senders, which sign without fizztap's code
//	sim_apps_test.go     the apps, which verify without it

var (
	simSeed  = flag.Uint64("sim.seed", 1, "the simulation's first seed")
	simSeeds = flag.Uint64("sim.seeds", 2, "how many seeds to simulate")
	simSteps = flag.Int("sim.steps", 200, "how many steps to take with each seed")
)

func TestSimulation(t *testing.T) {
	t.Parallel()
	for seed := *simSeed; seed < *simSeed+*simSeeds; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := newWorld(t, seed)
			w.begin()
			for range *simSteps {
				w.take(w.drawStep())
			}
			w.take(simStep{name: "mend everything", do: (*world).mendEverything})
		})
	}
}

// world is everything around fizztap, and what the test knows to have happened in it.
// Only the test's own goroutine touches it.
type world struct {
	*home
	random  *rand.Rand
	journal []string

	signWith string // the one secret that the apps verify with, or "" if they use each sender's own
	apps     []*simApp
	targets  []*simTarget

	fizzy    *testkit.Fizzy
	boards   []testkit.Board // all but the last are followed
	cards    map[int]int     // the index of each card's board, by the card's number
	feedDown bool
	issued   []string // the secrets of the webhooks that --register has made

	latest *simRun // it may have ended
	events map[string]*simEvent
	recent []*simEvent // oldest first
	posts  []*simPost

	adviceIsDated   bool // the command that is running was printed before some of what it sends had arrived
	tokenWasUnknown bool // some run had GitLab's token mistyped
}

// simEvent is something that happened at a sender.
type simEvent struct {
	id, action string
	from       *simSender
	inFizzy    testkit.Event
	followed   bool // it happened on a board that fizztap follows
	cleared    bool // the user has removed a copy of it
	accounts   map[*simTarget]*simAccount
}

// simPost is one request to fizztap.
type simPost struct {
	events  []*simEvent
	body    []byte
	refused bool
}

func newWorld(t *testing.T, seed uint64) *world {
	w := &world{
		home: newHome(t), random: rand.New(rand.NewPCG(seed, 0)),
		fizzy: testkit.NewFizzy(t), cards: map[int]int{}, events: map[string]*simEvent{}, latest: &simRun{},
	}
	if seed%2 == 0 {
		w.signWith = "the-apps-own-secret-Hs72"
	}
	account := w.fizzy.AddAccount("Acme")
	for _, name := range []string{"Brand", "Web App", "Private"} {
		w.boards = append(w.boards, w.fizzy.AddBoard(account, name))
	}
	w.env = append(w.env, "FIZZY_API_URL="+w.fizzy.URL, "FIZZY_TOKEN="+w.fizzy.Token)
	w.addApps()
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the steps:\n%s\nTo repeat them: go test ./internal/e2e -run Simulation "+
				"-sim.seed %d -sim.seeds 1 -sim.steps %d", strings.Join(w.journal, "\n"), seed, *simSteps)
		}
	})
	return w
}

// drawStep picks among the steps that are possible now. No draw depends on timing, so a seed gives the same steps.
func (w *world) drawStep() simStep {
	var lots []simStep
	for _, step := range simStepTable {
		if step.when == nil || step.when(w) {
			lots = append(lots, slices.Repeat([]simStep{step}, step.weight)...)
		}
	}
	return pick(w, lots)
}

func (w *world) take(step simStep) {
	w.journal = append(w.journal, fmt.Sprintf("%4d %s", len(w.journal), step.name))
	step.do(w)
	w.checkArrivals()
	if w.Failed() {
		w.FailNow()
	}
}

// note adds a detail to the present step's line in the journal.
func (w *world) note(format string, args ...any) {
	w.journal[len(w.journal)-1] += "\n       " + fmt.Sprintf(format, args...)
}

func pick[T any](w *world, choices []T) T { return choices[w.random.IntN(len(choices))] }

func (w *world) oneIn(n int) bool { return w.random.IntN(n) == 0 }

func shuffled[T any](w *world, items []T) []T {
	items = slices.Clone(items)
	w.random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func lastFew[T any](items []T) []T { return items[max(0, len(items)-8):] }

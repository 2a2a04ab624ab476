//go:build unix

package e2e

import (
	"os"
	"slices"
	"strings"
	"syscall"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/testkit"
)

// simRun is one run of the monitor, and what the user chose for it.
type simRun struct {
	*process
	running, killed      bool
	registers, catchesUp bool // without --register it watches, and Fizzy's webhooks are set up by hand
	resumes, relays      bool
	mistyped             *simSender
	fixed                bool // the mistyped secret has been corrected in .env
	secrets              []simSecret
	startsAfter          int64             // the last delivery of earlier runs
	gap                  []*simEvent       // what its first look at the feed must make up for
	leftovers            []testkit.Webhook // of a run that was killed
	dying                bool              // a kill is on its way, so a sender may get no answer
	lastArrivals         map[*simTarget][][]*simEvent
}

// simSecret is a sender's secret, and where the user has put it.
type simSecret struct {
	of     *simSender
	source string
}

const (
	inSecretFlag    = "--secret"
	inSecretForFlag = "--secret-for"
	inEnvironment   = "the environment"
	inOwnVariable   = "FIZZTAP_SECRET"
	inEnvFile       = ".env"
)

func (s simSecret) variable() string {
	if s.source == inOwnVariable {
		return inOwnVariable
	}
	return strings.ToUpper(s.of.name) + "_WEBHOOK_SECRET"
}

// typed is a secret as the user has written it.
func (r *simRun) typed(s simSecret) string {
	if s.of == r.mistyped && !r.fixed {
		return "typo-" + s.of.secret[5:]
	}
	return s.of.secret
}

func (w *world) drawRun() *simRun {
	r := &simRun{registers: w.oneIn(2), catchesUp: !w.oneIn(4), resumes: w.oneIn(2), relays: w.oneIn(4)}
	if w.oneIn(3) {
		r.mistyped = pick(w, simSigners)
	}
	unowned := []string{inSecretFlag, inOwnVariable}
	for _, from := range shuffled(w, simSigners) {
		sources := []string{inSecretForFlag, inEnvironment, inEnvFile}
		if from != simFizzy { // its events may come unsigned, and then nothing tells which secret is its own
			sources = append(sources, unowned...)
		}
		s := simSecret{of: from, source: pick(w, sources)}
		if from == r.mistyped && w.oneIn(2) {
			s.source = inEnvFile
		}
		if s.source == inOwnVariable { // it holds only one
			unowned = unowned[:1]
		}
		r.secrets = append(r.secrets, s)
	}
	return r
}

func (w *world) startMonitor(r *simRun) {
	r.lastArrivals, r.running = map[*simTarget][][]*simEvent{}, true
	if w.latest.process != nil {
		w.readHistory(func(store *history.Store) {
			state, err := store.State(w.Context())
			w.must(err)
			r.startsAfter = state.LastSeq
		})
	}
	if r.catchesUp && !w.feedDown {
		r.gap = slices.DeleteFunc(slices.Clone(w.recent), func(e *simEvent) bool { return !e.followed })
	}
	w.latest, r.leftovers = r, w.fizzy.Webhooks()
	w.placeSecrets()
	args := slices.Concat(w.secretFlags(), w.fizzyFlags(), []string{"--allow", "provider:github"})
	for _, target := range shuffled(w, w.targets) {
		args = append(args, "--forward", strings.TrimSpace(target.url()+" "+target.query))
	}
	if r.resumes {
		args = append(args, "--resume")
	}
	if r.relays {
		args = append(args, "--relay")
	}
	w.note("after delivery %d: fizztap %s", r.startsAfter, strings.Join(args, " "))
	r.process = w.start(args...)
	w.tokenWasUnknown = w.tokenWasUnknown || r.mistyped == simGitLab
	for _, hook := range w.fizzy.Webhooks() {
		w.issued = append(w.issued, hook.Secret)
	}
}

// placeSecrets sets the environment and .env, which commands beside the monitor share with it.
func (w *world) placeSecrets() {
	w.env = slices.DeleteFunc(w.env, func(line string) bool { return strings.Contains(line, "_SECRET=") })
	var file string
	for _, s := range w.latest.secrets {
		switch line := s.variable() + "=" + w.latest.typed(s); s.source {
		case inEnvironment, inOwnVariable:
			w.env = append(w.env, line)
			w.note("export %s", line)
		case inEnvFile:
			file += line + "\n"
			w.note("in .env: %s", line)
		}
	}
	w.write("next.env", file) // so that the monitor never finds .env half written
	w.must(os.Rename(w.path("next.env"), w.path(".env")))
}

func (w *world) secretFlags() (args []string) {
	for _, s := range w.latest.secrets {
		switch s.source {
		case inSecretFlag:
			args = append(args, s.source, w.latest.typed(s))
		case inSecretForFlag:
			args = append(args, s.source, s.of.name+"="+w.latest.typed(s))
		}
	}
	if w.signWith != "" {
		args = append(args, "--sign-with", w.signWith)
	}
	return args
}

func (w *world) fizzyFlags() (args []string) {
	flag := "--watch"
	if w.latest.registers {
		flag, args = "--register", []string{"--public-url", "https://me.test"}
	}
	for _, board := range w.boards[:len(w.boards)-1] {
		args = append(args, flag, board.ID)
	}
	if w.latest.catchesUp {
		args = append(args, "--catch-up")
	}
	return args
}

func (w *world) stopMonitor(signal syscall.Signal) {
	code := w.latest.stop(signal)
	w.latest.running, w.latest.killed = false, signal == syscall.SIGKILL
	for _, app := range w.apps {
		app.become(app.state)
	}
	w.checkArrivals()
	w.checkNoSecretIn("the monitor's output", w.latest.stdout.String()+w.latest.stderr.String())
	w.checkHistoryFile()
	if w.latest.killed {
		w.excuseSendsCutShort()
	} else {
		equal(w, "the monitor's exit code", code, 0)
		w.checkReportAtExit()
	}
}

// command runs fizztap beside the monitor, or in its absence.
func (w *world) command(args ...string) outcome { return w.review(w.run(args...)) }

func (w *world) review(o outcome) outcome {
	w.note("%s\n%s", o.line, strings.TrimSpace(o.stdout+o.stderr))
	w.checkNoSecretIn("a command's output", o.stdout+o.stderr)
	return o
}

// send gives the command those secrets that it would not find. A plain --secret would sign for every sender there.
func (w *world) send(to *simTarget, what ...string) {
	args := append([]string{"send", "--to", to.url()}, what...)
	for _, s := range w.latest.secrets {
		if s.source == inSecretFlag || s.source == inSecretForFlag {
			args = append(args, inSecretForFlag, s.of.name+"="+w.latest.typed(s))
		}
	}
	if w.signWith != "" {
		args = append(args, "--sign-with", w.signWith)
	}
	w.command(args...)
}

// readHistory reads what fizztap list would, at a fraction of the cost of a process.
func (w *world) readHistory(read func(*history.Store)) {
	store, err := history.Open(w.history(), history.Read, history.DefaultLimits())
	w.must(err)
	defer store.Close()
	read(store)
}

// stored returns the deliveries whose rows are wanted, oldest first.
func (w *world) stored(wanted func(*delivery.Row) bool) (found []*delivery.Delivery) {
	w.readHistory(func(store *history.Store) {
		newest, err := store.Newest(w.Context())
		w.must(err)
		var seqs []int64
		for d, err := range store.Scan(w.Context(), history.Span{Through: newest}, delivery.RowOnly) {
			if w.must(err); wanted(&d.Row) {
				seqs = append(seqs, d.Seq)
			}
		}
		for _, seq := range seqs {
			d, err := store.Get(w.Context(), seq)
			w.must(err)
			found = append(found, d)
		}
	})
	return found
}

// begin gives the feed a position to catch up from, and learns from the apps' answers what history calls each target.
func (w *world) begin() {
	w.take(simStep{name: "begin", do: func(w *world) {
		r := w.drawRun()
		r.mistyped = nil
		w.startMonitor(r)
		first := w.newEvent(simStripe)
		first.action = simStripe.actions[1]
		w.sendWebhook(first)
		var forwards []delivery.Forward
		testkit.Until(w, "every target to answer", func() bool {
			forwards = w.stored(func(*delivery.Row) bool { return true })[0].Forwards
			return !slices.ContainsFunc(forwards, func(f delivery.Forward) bool { return f.Status == 0 })
		})
		for _, target := range w.targets {
			i := slices.IndexFunc(forwards, func(f delivery.Forward) bool { return string(f.Body) == target.label })
			if i < 0 {
				w.Fatalf("the first event did not reach %s", target.label)
			}
			target.name = forwards[i].Target
		}
	}})
}

package forward

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/status"
)

// Config is what a Forwarder works with.
type Config struct {
	App
	Routes  []Route
	Options Options
	Status  *status.Reporter
	// After is the last delivery of earlier runs. What they left waiting is sent only if Resume is set.
	After  int64
	Resume bool
	// ForwardAll also passes on deliveries that no secret verifies.
	ForwardAll bool
	// AllowedBy, if set, returns the user's query that lets an unverified delivery through, or "".
	AllowedBy func(*delivery.Delivery) string
	// ReportFailures gives a notice for every answer that is not 2xx, and not only for one with a likely cause.
	ReportFailures bool
	// HistoryArgs are what another command needs in order to find the same history.
	HistoryArgs []string
}

// Forwarder passes deliveries on. Its queue is in history, so a slow or absent app costs
// no memory and delays no sender.
type Forwarder struct {
	config Config
	lanes  []*lane
	relays relays

	ctx     context.Context // of all that is sent; it ends when Run gives up
	abort   context.CancelFunc
	sending sync.WaitGroup
}

// NewForwarder prepares a lane for each target.
func NewForwarder(ctx context.Context, config Config) (*Forwarder, error) {
	f := &Forwarder{config: config}
	f.ctx, f.abort = context.WithCancel(context.Background())
	for _, route := range config.Routes {
		target := route.Target.With(config.Options)
		isTwin := func(r Route) bool { return r.Target.With(config.Options).isTwinOf(target) }
		if slices.ContainsFunc(config.Routes, isTwin) {
			target.name += target.twinMark()
		}
		l := f.laneFor(target.String(), target)
		l.queries = append(l.queries, route.Query)
	}
	if !config.Resume {
		return f, nil
	}
	backlogs, err := config.History.Backlogs(ctx, 0)
	for _, name := range slices.Sorted(maps.Keys(backlogs)) {
		if target, ok := f.resumable(ctx, name); ok && backlogs[name].Waiting > 0 {
			f.laneFor(name, target)
		}
	}
	return f, err
}

func (f *Forwarder) laneFor(name string, target Target) *lane {
	if i := slices.IndexFunc(f.lanes, func(l *lane) bool { return l.name == name }); i >= 0 {
		return f.lanes[i]
	}
	l := newLane(&f.config, &f.relays, name, target)
	f.lanes = append(f.lanes, l)
	return l
}

// resumable finds the target for a name in history. That is one of this run's. If this run has none,
// it is the address itself, unless that needs something which history does not keep.
func (f *Forwarder) resumable(ctx context.Context, name string) (Target, bool) {
	others := func(t Target) bool { return !t.isKnownAs(name, "") }
	if matches := slices.DeleteFunc(f.Targets(nil), others); len(matches) > 0 {
		return matches[0], !slices.ContainsFunc(matches, matches[0].isTwinOf)
	}
	stored, err := f.Parse(name)
	lacking := slices.DeleteFunc(f.recallNeeds(ctx, name), func(need string) bool {
		return slices.Contains(f.needsOf(stored), need)
	})
	return stored, err == nil && len(f.config.Routes) == 0 && isWhole(name) && len(lacking) == 0
}

// Parse reads the address of a target that is not among the routes, and gives it their options.
func (f *Forwarder) Parse(text string) (Target, error) {
	target, err := ParseTarget(text)
	return target.With(f.config.Options), err
}

// Route names the targets whose filters a delivery passes, before history knows if it is a duplicate.
func (f *Forwarder) Route(d *delivery.Delivery) history.Routes {
	names := func(duplicateOf int64) (names []string) {
		candidate := *d
		candidate.DuplicateOf = duplicateOf
		for _, target := range f.Targets(&candidate) {
			names = append(names, target.String())
		}
		return names
	}
	return history.Routes{First: names(0), Duplicate: names(1)}
}

// Targets lists the targets whose filters d passes. For no delivery it lists all.
func (f *Forwarder) Targets(d *delivery.Delivery) (targets []Target) {
	for _, l := range f.lanes {
		if slices.ContainsFunc(l.queries, func(q filter.Query) bool { return d == nil || q.Match(d) }) {
			targets = append(targets, l.target)
		}
	}
	return targets
}

// Run forwards until stop ends, and then for up to grace while an app is taking what is left.
func (f *Forwarder) Run(stop context.Context, grace time.Duration) {
	defer f.abort()
	defer context.AfterFunc(stop, func() { time.AfterFunc(grace, f.abort) })()
	for _, l := range f.lanes {
		f.sending.Go(func() { l.run(f.ctx, stop.Done()) })
	}
	f.sending.Wait()
}

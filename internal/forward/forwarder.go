package forward

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/status"
)

// Forwarder passes accepted deliveries on. Its queue is in history, so a slow
// or absent app costs no memory and delays no sender.
type Forwarder struct {
	routes []Route
	lanes  []*lane
}

// NewForwarder prepares to forward what arrives after the delivery numbered after.
func NewForwarder(routes []Route, app App, reporter *status.Reporter, after int64) *Forwarder {
	f := &Forwarder{routes: routes}
	for _, route := range routes {
		name := route.Target.String()
		if !slices.ContainsFunc(f.lanes, func(l *lane) bool { return l.name == name }) {
			f.lanes = append(f.lanes, &lane{App: app, target: route.Target, name: name, reporter: reporter, start: after, cursor: after, wake: app.History.Watch()})
		}
	}
	return f
}

// Route names the targets whose filters a delivery passes, before history knows if it is a duplicate.
func (f *Forwarder) Route(d *delivery.Delivery) history.Routes {
	names := func(duplicateOf int64) (names []string) {
		candidate := *d
		candidate.DuplicateOf = duplicateOf
		for _, target := range f.matching(&candidate) {
			names = append(names, target.String())
		}
		return names
	}
	return history.Routes{First: names(0), Duplicate: names(1)}
}

func (f *Forwarder) matching(d *delivery.Delivery) []Target {
	var targets []Target
	for _, l := range f.lanes {
		if slices.ContainsFunc(f.routes, func(r Route) bool { return r.Target.String() == l.name && r.Query.Match(d) }) {
			targets = append(targets, l.target)
		}
	}
	return targets
}

// Targets lists where a replay of d goes: the targets whose filters it passes, or else all of them.
// For no delivery it lists all.
func (f *Forwarder) Targets(d *delivery.Delivery) (targets []Target) {
	if d != nil {
		targets = f.matching(d)
	}
	if len(targets) == 0 {
		for _, l := range f.lanes {
			targets = append(targets, l.target)
		}
	}
	return targets
}

// Run forwards until stop ends, and then for up to grace while an app is taking what is left.
func (f *Forwarder) Run(stop context.Context, grace time.Duration) {
	ctx, abort := context.WithCancel(context.WithoutCancel(stop))
	defer abort()
	defer context.AfterFunc(stop, func() { time.AfterFunc(grace, abort) })()
	var lanes sync.WaitGroup
	for _, l := range f.lanes {
		lanes.Go(func() { l.run(ctx, stop.Done()) })
	}
	lanes.Wait()
}

// Undelivered counts, for each target, this run's deliveries that it has not answered.
func (f *Forwarder) Undelivered(ctx context.Context) (map[string]int, error) {
	counts := map[string]int{}
	for _, l := range f.lanes {
		n, err := l.History.CountUndelivered(ctx, l.name, l.start)
		if err != nil {
			return nil, err
		}
		if n > 0 {
			counts[l.name] = n
		}
	}
	return counts, nil
}

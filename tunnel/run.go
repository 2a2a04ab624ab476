package tunnel

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// Run opens the tunnel and re-makes it, with back-off, until ctx ends or it has
// reported a Final status. It returns only when no child or connection is left.
// Calls of report never overlap, and none follows Run's return.
func (t *Tunnel) Run(ctx context.Context, report func(Status)) {
	r := &runner{
		tunnel:     t,
		report:     report,
		kinds:      slices.Clone(t.kinds),
		failures:   map[string]error{},
		passedOver: map[string]bool{},
		backoff:    backoff{first: t.timing.minPause, limit: t.timing.maxPause},
	}
	for {
		down := r.round(ctx)
		if ctx.Err() != nil {
			return
		}
		report(down)
		if down.Final || !sleep(ctx, r.backoff.next()) {
			return
		}
	}
}

// runner is what one Run remembers between attempts.
type runner struct {
	tunnel     *Tunnel
	report     func(Status)
	kinds      []kind           // the one that worked last comes first
	failures   map[string]error // the latest of each kind
	passedOver map[string]bool  // kinds whose failure has been noted
	backoff    backoff
}

// round tries each kind until one comes up, holds it for as long as it lasts,
// and returns why the tunnel is now down.
func (r *runner) round(ctx context.Context) Status {
	note := ""
	for i, k := range r.kinds {
		if ctx.Err() != nil || isFinal(r.failures[k.name]) {
			continue
		}
		r.report(Status{State: Connecting, Kind: k.name, Note: note})
		started := time.Now()
		a := &attempt{Tunnel: r.tunnel, kind: k, report: r.report}
		err := a.run(ctx)
		r.failures[k.name] = err
		if a.url == "" {
			note = r.noteOnce(k, err)
			continue
		}
		if time.Since(started) >= r.tunnel.timing.stable {
			r.backoff.reset()
		}
		r.kinds = slices.Concat(r.kinds[i:], r.kinds[:i])
		return Status{State: Down, Kind: k.name, Reason: err.Error(), Final: r.allFinal()}
	}
	return r.allFailed()
}

func (r *runner) noteOnce(k kind, err error) string {
	if r.passedOver[k.name] {
		return ""
	}
	r.passedOver[k.name] = true
	return fmt.Sprintf("passed over %s: %v", k.name, err)
}

func (r *runner) allFailed() Status {
	var reasons []string
	for _, k := range r.kinds {
		reasons = append(reasons, fmt.Sprint(r.failures[k.name]))
	}
	if len(r.kinds) == 1 {
		return Status{State: Down, Kind: r.kinds[0].name, Reason: reasons[0], Final: r.allFinal()}
	}
	reason := "no tunnel came up: " + strings.Join(reasons, "; ")
	return Status{State: Down, Kind: auto, Reason: reason, Final: r.allFinal()}
}

func (r *runner) allFinal() bool {
	return !slices.ContainsFunc(r.kinds, func(k kind) bool { return !isFinal(r.failures[k.name]) })
}

type backoff struct{ first, limit, current time.Duration }

// next doubles the pause and shortens it by up to a quarter, so that clients
// cut off together do not all return at once.
func (b *backoff) next() time.Duration {
	b.current = min(max(2*b.current, b.first), b.limit)
	return b.current - rand.N(b.current/4+1)
}

func (b *backoff) reset() { b.current = 0 }

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

package fizzyapi

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

const parallelBoards = 4

// Registrar owns one run's webhooks. Its methods may be called from any
// goroutine, and take turns.
type Registrar struct {
	client *client
	name   string // of our webhooks
	all    []*board
	chosen []*board
	mu     sync.Mutex
}

type board struct {
	id       string
	name     string
	webhooks *url.URL
	live     webhook // zero until Point, and after Close
	unsure   bool    // a call failed, so this run may have others here besides live
}

func (b *board) String() string { return fmt.Sprintf("%q (%s)", b.name, b.id) }

// Boards returns the names of the chosen boards, as Point gives them to learn.
// Boards that share a name have their id added.
func (r *Registrar) Boards() []string {
	var names []string
	for _, b := range r.chosen {
		names = append(names, b.name)
	}
	return names
}

// RemoveLeftovers deletes this Owner's webhooks from earlier runs, on every
// board of the account that can be reached. It never deletes a live one.
func (r *Registrar) RemoveLeftovers(ctx context.Context) (removed int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var total atomic.Int64
	failures := eachBoard(ctx, r.all, func(ctx context.Context, b *board) error {
		leftovers, err := r.spareWebhooks(ctx, b)
		if status := statusOf(err); status == http.StatusForbidden || status == http.StatusNotFound {
			return nil
		}
		count, removeErr := r.remove(ctx, b, leftovers)
		total.Add(int64(count))
		return cmp.Or(err, removeErr)
	})
	if err = mostHopeful(failures); err != nil {
		err = fmt.Errorf("cannot clear the webhooks of earlier runs: %w", err)
	}
	return int(total.Load()), r.client.withoutToken(err)
}

// Point makes each board deliver to url. It creates the new webhook, hands its
// secret to learn, and only then deletes the old one. After an error, calling
// it again does only what is left to do. Learn must not call Point, Close or
// RemoveLeftovers.
func (r *Registrar) Point(ctx context.Context, url string, learn func(board, secret string)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	var failures []error
	for _, b := range r.chosen {
		err := r.point(ctx, b, url, learn)
		failures = append(failures, err)
		// One board's trouble does not hold up the rest, but these would befall them all.
		if status := statusOf(err); Temporary(err) && (status == 0 || status == http.StatusTooManyRequests) {
			break
		}
	}
	return r.client.withoutToken(mostHopeful(failures))
}

func (r *Registrar) point(ctx context.Context, b *board, url string, learn func(board, secret string)) error {
	spare, err := r.strays(ctx, b)
	if err != nil {
		return err
	}
	if b.live.ID == "" || b.live.URL != url {
		var hook webhook
		// A creation whose answer was lost is taken up, not repeated.
		if i := slices.IndexFunc(spare, func(h webhook) bool { return h.URL == url && h.Active && h.Secret != "" }); i >= 0 {
			hook = spare[i]
			spare = slices.Delete(spare, i, i+1)
		} else if hook, err = r.create(ctx, b, url); err != nil {
			return err
		}
		spare = b.replaceLive(hook, spare)
		learn(b.name, hook.Secret)
	}
	_, err = r.remove(ctx, b, spare)
	if b.unsure = err != nil; b.unsure {
		return fmt.Errorf("%q has its new webhook, but the old one is still there: %w", b.name, err)
	}
	return nil
}

// Close deletes this run's webhooks. Point may be called again afterwards.
func (r *Registrar) Close(ctx context.Context) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	err := mostHopeful(eachBoard(ctx, r.chosen, func(ctx context.Context, b *board) error {
		spare, listErr := r.strays(ctx, b)
		_, err := r.remove(ctx, b, b.replaceLive(webhook{}, spare))
		b.unsure = listErr != nil || err != nil
		return cmp.Or(err, listErr)
	}))
	if err == nil {
		return nil
	}
	left := slices.DeleteFunc(slices.Clone(r.chosen), func(b *board) bool { return !b.unsure })
	return r.client.withoutToken(fmt.Errorf("the webhook %q may be left on %s, and the next start with --register removes it: %w", r.name, choices(left), err))
}

// replaceLive makes hook the live webhook, and adds the one before it to spare.
func (b *board) replaceLive(hook webhook, spare []webhook) []webhook {
	if b.live.ID != "" {
		spare = append(spare, b.live)
	}
	b.live = hook
	return spare
}

// strays finds what failed calls have left on the board. It asks only if there were any.
func (r *Registrar) strays(ctx context.Context, b *board) ([]webhook, error) {
	if !b.unsure {
		return nil, nil
	}
	return r.spareWebhooks(ctx, b)
}

func (r *Registrar) spareWebhooks(ctx context.Context, b *board) ([]webhook, error) {
	hooks, err := r.ownWebhooks(ctx, b)
	return slices.DeleteFunc(hooks, func(h webhook) bool { return h.ID == b.live.ID }), err
}

// eachBoard works on a few boards at a time, and returns each one's result.
func eachBoard(ctx context.Context, boards []*board, work func(context.Context, *board) error) []error {
	ctx, cancel := context.WithTimeout(ctx, listTimeout)
	defer cancel()
	results := make([]error, len(boards))
	var group errgroup.Group
	group.SetLimit(parallelBoards)
	for i, b := range boards {
		group.Go(func() error { results[i] = work(ctx, b); return nil })
	}
	_ = group.Wait()
	return results
}

// mostHopeful picks the one failure to report. A temporary one comes first, so
// that the caller retries until only lasting ones remain.
func mostHopeful(results []error) error {
	if i := slices.IndexFunc(results, Temporary); i >= 0 {
		return results[i]
	}
	return cmp.Or(results...)
}

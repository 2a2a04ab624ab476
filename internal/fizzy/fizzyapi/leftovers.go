package fizzyapi

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"sync/atomic"
)

// Leftover is a webhook of ours from a run that crashed. It delivers until it is removed.
type Leftover struct {
	Board, Secret string

	on   *board
	hook webhook
}

// findLeftovers is for a board on which this run has made no webhook.
func (r *Registrar) findLeftovers(ctx context.Context, b *board) error {
	hooks, err := r.ownWebhooks(ctx, b)
	r.leftoversMu.Lock()
	defer r.leftoversMu.Unlock()
	for _, hook := range hooks {
		r.leftovers[hook.ID] = Leftover{Board: b.name, Secret: hook.Secret, on: b, hook: hook}
	}
	return err
}

// FindLeftovers looks on those of an account's boards that Add has not, as far as they can be reached.
func (r *Registrar) FindLeftovers(ctx context.Context, account Account) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	all, listErr := r.client.Boards(ctx, account)
	failures := eachBoard(ctx, r.unchosen(all), func(ctx context.Context, b *board) error {
		err := r.findLeftovers(ctx, b)
		if status := statusOf(err); status == http.StatusForbidden || status == http.StatusNotFound {
			return nil
		}
		return err
	})
	return r.client.withoutToken(firstRetryable(append(failures, listErr)))
}

// Leftovers lists those that Add and FindLeftovers have found since the last RemoveLeftovers.
func (r *Registrar) Leftovers() []Leftover {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Collect(maps.Values(r.leftovers))
}

// RemoveLeftovers tries once to delete each leftover that was found.
func (r *Registrar) RemoveLeftovers(ctx context.Context) (removed int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var total atomic.Int64
	failures := eachBoard(ctx, slices.Collect(maps.Values(r.leftovers)), func(ctx context.Context, l Leftover) error {
		count, err := r.remove(ctx, l.on, []webhook{l.hook})
		total.Add(int64(count))
		return err
	})
	clear(r.leftovers)
	return int(total.Load()), r.client.withoutToken(firstRetryable(failures))
}

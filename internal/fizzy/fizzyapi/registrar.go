package fizzyapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// Registrar owns one run's webhooks. Its methods are safe for concurrent use.
type Registrar struct {
	client *Client
	name   string // of our webhooks
	chosen []*board
	mu     sync.Mutex
}

// board is a Board and our webhook on it.
type board struct {
	Board
	name          string // with the id added if another chosen board shares it
	webhooks      *url.URL
	live          webhook         // zero until Point, and after Close
	dead          bool            // the live webhook was deactivated or deleted
	mayHaveStrays bool            // a call failed, so this run may have more webhooks here
	reported      map[string]bool // the logged attempts that Check has returned
}

func (b *board) isLive() bool { return b.live.ID != "" && !b.dead }

// NewRegistrar returns a registrar with no boards. Owner is a short, opaque mark of this
// installation and history file. It goes in the webhooks' name, and only webhooks of that name are deleted.
func NewRegistrar(client *Client, owner string) (*Registrar, error) {
	owner = strings.TrimSpace(owner)
	if owner == "" {
		return nil, errors.New("registration needs an owner's mark, to tell its webhooks from those of others")
	}
	return &Registrar{client: client, name: "fizztap " + owner}, nil
}

// Add chooses more boards, once it has proved that their webhooks can be listed. The next Point registers them.
func (r *Registrar) Add(ctx context.Context, boards []Board) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	added := slices.DeleteFunc(r.track(boards), func(b *board) bool { return slices.Contains(r.chosen, b) })
	err := cmp.Or(eachBoard(ctx, added, func(ctx context.Context, b *board) error {
		_, err := r.ownWebhooks(ctx, b)
		return err
	})...)
	if err != nil {
		return r.client.withoutToken(err)
	}
	r.chosen = append(r.chosen, added...)
	disambiguateNames(r.chosen)
	return nil
}

// track returns the state of each board: the one in use if it is chosen, else a new one.
func (r *Registrar) track(boards []Board) []*board {
	tracked := make([]*board, len(boards))
	for i, b := range boards {
		if j := slices.IndexFunc(r.chosen, func(c *board) bool { return c.ID == b.ID }); j >= 0 {
			tracked[i] = r.chosen[j]
		} else {
			tracked[i] = &board{Board: b, name: b.Name, webhooks: r.client.webhooksOf(b)}
		}
	}
	return tracked
}

// disambiguateNames adds the id to boards that share a name, since callers tell secrets apart by it.
func disambiguateNames(boards []*board) {
	count := map[string]int{}
	for _, b := range boards {
		count[b.Name]++
	}
	for _, b := range boards {
		if count[b.Name] > 1 {
			b.name = b.Name + " (" + b.ID + ")"
		}
	}
}

// Live returns the names of the boards that have a working webhook, as Point gives them to learn.
// Boards that share a name have their id added.
func (r *Registrar) Live() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	var names []string
	for _, b := range r.chosen {
		if b.isLive() {
			names = append(names, b.name)
		}
	}
	return names
}

// RemoveLeftovers deletes this Owner's webhooks from earlier runs, on every
// board of the chosen boards' accounts that can be reached. It never deletes a live one.
func (r *Registrar) RemoveLeftovers(ctx context.Context) (removed int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	all, listErr := r.boardsOfAccounts(ctx)
	var total atomic.Int64
	failures := eachBoard(ctx, r.track(all), func(ctx context.Context, b *board) error {
		leftovers, err := r.spareWebhooks(ctx, b)
		if status := statusOf(err); status == http.StatusForbidden || status == http.StatusNotFound {
			return nil
		}
		count, removeErr := r.remove(ctx, b, leftovers)
		total.Add(int64(count))
		return cmp.Or(err, removeErr)
	})
	err = firstRetryable(append(failures, listErr))
	if err != nil {
		err = fmt.Errorf("cannot clear the webhooks of earlier runs: %w", err)
	}
	return int(total.Load()), r.client.withoutToken(err)
}

func (r *Registrar) boardsOfAccounts(ctx context.Context) ([]Board, error) {
	var accounts []Account
	for _, b := range r.chosen {
		if !slices.Contains(accounts, b.Account) {
			accounts = append(accounts, b.Account)
		}
	}
	return r.client.Boards(ctx, accounts...)
}

// Point makes each board deliver to url. It creates the new webhook, hands its
// secret to learn, and only then deletes the old one. After an error, calling
// it again does only what is left to do. Learn must not call the Registrar.
func (r *Registrar) Point(ctx context.Context, url string, learn func(board, secret string)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	var failures []error
	for _, b := range r.chosen {
		err := r.point(ctx, b, url, learn)
		failures = append(failures, err)
		// One board's trouble does not hold up the rest, but a network failure or a rate limit would hit them all.
		if status := statusOf(err); Temporary(err) && (status == 0 || status == http.StatusTooManyRequests) {
			break
		}
	}
	return r.client.withoutToken(firstRetryable(failures))
}

func (r *Registrar) point(ctx context.Context, b *board, url string, learn func(board, secret string)) error {
	spare, err := r.strays(ctx, b)
	if err != nil {
		return err
	}
	if !b.isLive() || b.live.URL != url {
		var hook webhook
		// A creation whose answer was lost is taken up, not repeated.
		isUsable := func(h webhook) bool { return h.URL == url && h.Active && h.Secret != "" }
		if i := slices.IndexFunc(spare, isUsable); i >= 0 {
			hook = spare[i]
			spare = slices.Delete(spare, i, i+1)
		} else if hook, err = r.create(ctx, b, url); err != nil {
			return err
		}
		spare = b.replaceLive(hook, spare)
		learn(b.name, hook.Secret)
	}
	_, err = r.remove(ctx, b, spare)
	b.mayHaveStrays = err != nil
	if b.mayHaveStrays {
		return fmt.Errorf("%q has its new webhook, but the old one is still there: %w", b.name, err)
	}
	return nil
}

// Close deletes this run's webhooks. Point may be called again afterwards.
func (r *Registrar) Close(ctx context.Context) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	err := firstRetryable(eachBoard(ctx, r.chosen, func(ctx context.Context, b *board) error {
		spare, listErr := r.strays(ctx, b)
		_, err := r.remove(ctx, b, b.replaceLive(webhook{}, spare))
		b.mayHaveStrays = listErr != nil || err != nil
		return cmp.Or(err, listErr)
	}))
	if err == nil {
		return nil
	}
	left := slices.DeleteFunc(slices.Clone(r.chosen), func(b *board) bool { return !b.mayHaveStrays })
	return r.client.withoutToken(fmt.Errorf("the webhook %q may be left on %s, "+
		"and the next start with --register removes it: %w", r.name, choices(left), err))
}

// replaceLive makes hook the live webhook, and adds the one before it to spare.
func (b *board) replaceLive(hook webhook, spare []webhook) []webhook {
	if b.live.ID != "" {
		spare = append(spare, b.live)
	}
	b.live, b.dead, b.reported = hook, false, nil
	return spare
}

// strays finds what failed calls have left on the board. It asks only if there were any.
func (r *Registrar) strays(ctx context.Context, b *board) ([]webhook, error) {
	if !b.mayHaveStrays {
		return nil, nil
	}
	return r.spareWebhooks(ctx, b)
}

func (r *Registrar) spareWebhooks(ctx context.Context, b *board) ([]webhook, error) {
	hooks, err := r.ownWebhooks(ctx, b)
	return slices.DeleteFunc(hooks, func(h webhook) bool { return h.ID == b.live.ID }), err
}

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
)

// Registrar owns one run's webhooks. Its methods are safe for concurrent use.
type Registrar struct {
	client *Client
	name   string // of our webhooks
	chosen []*board
	mu     sync.Mutex

	leftoversMu sync.Mutex          // boards are listed side by side
	leftovers   map[string]Leftover // by webhook id
}

// board is a Board and our webhook on it.
type board struct {
	Board
	name          string // with the id added if another chosen board shares it
	webhooks      *url.URL
	suspended     bool
	live          webhook         // zero until Point, and after Close
	dead          bool            // the live webhook was deactivated or deleted
	mayHaveStrays bool            // a call failed, so this run may have more webhooks here
	reported      map[string]bool // the logged attempts that Check has returned
}

func (b *board) isLive() bool { return b.live.ID != "" && !b.dead && !b.suspended }

// NewRegistrar returns a registrar with no boards. Owner is a short, opaque mark of this
// installation and history file. It goes in the webhooks' name, and only webhooks of that name are deleted.
func NewRegistrar(client *Client, owner string) (*Registrar, error) {
	owner = strings.TrimSpace(owner)
	if owner == "" {
		return nil, errors.New("registration needs an owner's mark, to tell its webhooks from those of others")
	}
	return &Registrar{client: client, name: "fizztap " + owner, leftovers: map[string]Leftover{}}, nil
}

// Add chooses more boards, once it has proved that their webhooks can be listed, and notes any leftovers on them.
// The next Point registers them. For a board that is chosen already, it takes the new name, and undoes Suspend.
func (r *Registrar) Add(ctx context.Context, boards []Board) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	added := r.unchosen(boards)
	err := cmp.Or(eachBoard(ctx, added, func(ctx context.Context, b *board) error {
		return r.explainIfGone(ctx, b, r.findLeftovers(ctx, b))
	})...)
	if err != nil {
		return r.client.withoutToken(err)
	}
	r.chosen = append(r.chosen, added...)
	for _, b := range boards {
		chosen := r.board(b.ID)
		chosen.Board, chosen.name, chosen.suspended = b, b.Name, false
	}
	disambiguateNames(r.chosen)
	return nil
}

// Suspend stops checking and replacing the webhook of a board that is gone.
func (r *Registrar) Suspend(boardID string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if b := r.board(boardID); b != nil {
		b.suspended = true
	}
}

// board returns nil for one that is not chosen.
func (r *Registrar) board(id string) *board {
	if i := slices.IndexFunc(r.chosen, func(b *board) bool { return b.ID == id }); i >= 0 {
		return r.chosen[i]
	}
	return nil
}

// unchosen returns a new state for each of the boards that is not chosen.
func (r *Registrar) unchosen(boards []Board) (states []*board) {
	for _, b := range boards {
		if r.board(b.ID) == nil {
			states = append(states, &board{Board: b, name: b.Name, webhooks: r.client.webhooksOf(b)})
		}
	}
	return states
}

// explainIfGone keeps the 404 of a missing board from being blamed on an install that has no webhook API.
func (r *Registrar) explainIfGone(ctx context.Context, b *board, err error) error {
	if statusOf(err) == http.StatusNotFound && r.client.IsGone(ctx, b.Board) {
		return fmt.Errorf("the board %q was deleted, or you have lost access to it: choose another", b.name)
	}
	return err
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

// Point makes each board deliver to url. It creates the new webhook, hands its
// secret to learn, and only then deletes the old one. After an error, calling
// it again does only what is left to do. Learn must not call the Registrar.
func (r *Registrar) Point(ctx context.Context, url string, learn func(board, secret string)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	var failures []error
	for _, b := range r.chosen {
		if b.suspended {
			continue
		}
		err := r.explainIfGone(ctx, b, r.point(ctx, b, url, learn))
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
	hooks, err := r.ownWebhooks(ctx, b)
	return slices.DeleteFunc(hooks, func(h webhook) bool { return h.ID == b.live.ID }), err
}

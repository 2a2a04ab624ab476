package fizzy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fizztap/fizztap/internal/fizzy/feed"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/status"
)

// Connection reads boards' feeds and keeps their webhooks. Boards can be added while it runs.
// The token stays in its memory.
type Connection struct {
	config Config
	client atomic.Pointer[fizzyapi.Client] // nil until a token has been used
	feeds  *feeds

	toWatch, toRegister []fizzyapi.Board // named in the Options

	mu           sync.Mutex
	registration *registration // nil until a board is registered
	stops        []func()
	closed       bool
}

var errStopping = errors.New("the monitor is stopping")

// Connect finds the boards that the Options name. It starts nothing, and changes nothing in Fizzy.
func Connect(ctx context.Context, config Config) (*Connection, error) {
	c := &Connection{config: config, feeds: newFeeds(config)}
	if len(config.Watch)+len(config.Register) == 0 {
		return c, nil
	}
	client, err := fizzyapi.NewClient(config.URL, config.Token)
	if err != nil {
		return nil, err
	}
	c.client.Store(client)
	find := func(flag string, names []string) ([]fizzyapi.Board, error) {
		if len(names) == 0 {
			return nil, nil
		}
		return client.Find(ctx, fizzyapi.Selection{Account: config.Account, Boards: names, GivenTo: flag})
	}
	if c.toWatch, err = find("--watch", config.Watch); err != nil {
		return nil, err
	}
	c.toRegister, err = find("--register", config.Register)
	return c, err
}

// Start registers and watches the boards that Connect found. Call Close even if it fails.
func (c *Connection) Start(ctx context.Context) (err error) {
	// Registered first: on a board that is also watched, the feed must know to wait for the webhook.
	if len(c.toRegister) > 0 {
		err = c.register(ctx, c.toRegister)
	}
	if err == nil && len(c.toWatch) > 0 {
		err = c.Watch(ctx, c.toWatch...)
	}
	return err
}

// HasToken reports whether Boards can do without one. It never blocks.
func (c *Connection) HasToken() bool {
	return c.client.Load() != nil || c.config.Token != ""
}

// Boards lists the boards that a token can open, in all its accounts, and keeps the token if
// there are any. An empty token means the one already held.
func (c *Connection) Boards(ctx context.Context, token string) (boards []fizzyapi.Board, err error) {
	client, config := c.client.Load(), c.config
	if token != "" || client == nil {
		if client, err = fizzyapi.NewClient(config.URL, cmp.Or(token, config.Token)); err != nil {
			return nil, err
		}
	}
	accounts, err := client.Accounts(ctx)
	if fizzyapi.Unauthorized(err) {
		return nil, fmt.Errorf("the Fizzy at %s does not accept the token: "+
			"paste another, or for another Fizzy set FIZZY_API_URL", client.Host())
	} else if err != nil {
		return nil, err
	}
	boards, err = client.Boards(ctx, accounts...)
	// What already runs goes on with the new token.
	if len(boards) > 0 && !c.client.CompareAndSwap(nil, client) {
		c.client.Load().TakeToken(client)
	}
	return boards, err
}

// Watch starts reading the feed for boards of one account.
func (c *Connection) Watch(ctx context.Context, boards ...fizzyapi.Board) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return errStopping
	}
	if err := c.feeds.follow(ctx, c.client.Load(), boards, feed.Watched); err != nil {
		return err
	}
	c.config.WarnIfUnsigned("Fizzy does not sign fetched events")
	return nil
}

// Register keeps a webhook on a board, and opens a tunnel if there is no public address.
func (c *Connection) Register(ctx context.Context, board fizzyapi.Board) error {
	// Asked first, or a tunnel would be opened for nothing.
	if c.client.Load().IsReadOnly(ctx, board) {
		return errors.New("the token is read-only, so it cannot add a webhook: " +
			"watch the board instead, or restart with a Read + Write token")
	}
	if err := c.register(ctx, []fizzyapi.Board{board}); err != nil {
		return err
	}
	switch reporter := c.config.Status; reporter.Tunnel().State {
	case "":
		return c.config.Address.OpenTunnel()
	case status.Connecting, status.Down:
		reporter.Notify(status.Info, board.Name+" gets its webhook when the tunnel is up.")
	}
	return nil
}

func (c *Connection) register(ctx context.Context, boards []fizzyapi.Board) (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return errStopping
	}
	client := c.client.Load()
	r := c.registration
	if r == nil {
		if r, err = newRegistration(ctx, c.config, client); err != nil {
			return err
		}
	}
	if err := r.registrar.Add(ctx, boards); err != nil {
		return err
	}
	// The feed is read before the webhook is made, so that no event falls between the two.
	if err := c.feeds.follow(ctx, client, boards, feed.Webhook); err != nil && c.config.CatchUp {
		return err
	} else if err != nil {
		c.config.Status.Notify(status.Info, "Missed events are not counted, as the activity feed cannot be read. "+
			"It needs a Fizzy from April 2026 or later.")
	}
	c.config.WarnIfUnsigned("Fizzy makes a new secret for each run")
	if c.registration != nil {
		r.wake()
		return nil
	}
	c.registration = r
	c.stops = append(c.stops, r.unregister)
	c.config.Address.ExpectWebhooks()
	// With the URL in hand at the start, a failure that will not pass ends the run, as a wrong token does.
	if url := c.config.Address.FixedURL(); url != "" && len(c.toRegister) > 0 {
		if err := r.point(ctx, url); err != nil && !fizzyapi.Temporary(err) {
			return err
		}
	}
	c.stops = append(c.stops, c.config.Go(r.removeLeftovers), c.config.Go(r.keepAlive))
	return nil
}

// PullMissed fetches the events that were only counted, and says in a sentence how many there were.
func (c *Connection) PullMissed(ctx context.Context) (string, error) { return c.feeds.fetchMissed(ctx) }

// Close stops reading the feeds, and removes the webhooks.
func (c *Connection) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	for _, stop := range slices.Backward(append(c.stops, c.feeds.stops...)) {
		stop()
	}
	c.stops, c.feeds.stops = nil, nil
}

package fizzy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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
	stopChecking        func()

	mu           sync.Mutex
	boards       map[string]followedBoard // by id
	registration *registration            // nil until a board is to be registered
	closed       bool
}

var errStopping = errors.New("the monitor is stopping")

// Connect finds the boards that the Options name, and adds the secrets of any webhooks that a crashed run left.
// Those still deliver, so call it before the receiver answers. It starts nothing, and changes nothing in Fizzy.
func Connect(ctx context.Context, config Config) (*Connection, error) {
	c := &Connection{config: config, feeds: newFeeds(config), boards: map[string]followedBoard{}}
	c.stopChecking = func() {}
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
	if c.toRegister, err = find("--register", config.Register); err != nil || len(c.toRegister) == 0 {
		return c, err
	}
	return c, c.prepareWebhooks(ctx, c.toRegister)
}

// Start registers and watches the boards that Connect found. Call Close even if it fails.
func (c *Connection) Start(ctx context.Context) error {
	// Registered first: on a board that is also watched, the feed must know to wait for the webhook.
	if err := c.addChosen(ctx, c.toRegister, feed.Webhook); err != nil {
		return err
	}
	if err := c.addChosen(ctx, c.toWatch, feed.Watched); err != nil {
		return err
	}
	c.stopChecking = c.config.Go(c.keepCheckingBoards)
	return nil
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
	return c.addChosen(ctx, boards, feed.Watched)
}

// Register keeps a webhook on a board, and opens a tunnel if there is no public address.
func (c *Connection) Register(ctx context.Context, board fizzyapi.Board) error {
	// Asked first, or a tunnel would be opened for nothing.
	if c.client.Load().IsReadOnly(ctx, board) {
		return errors.New("the token is read-only, so it cannot add a webhook: " +
			"watch the board instead, or restart with a Read + Write token")
	}
	if err := c.addChosen(ctx, []fizzyapi.Board{board}, feed.Webhook); err != nil {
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

// PullMissed fetches the events that were only counted, and says in a sentence how many there were.
func (c *Connection) PullMissed(ctx context.Context) (string, error) { return c.feeds.fetchMissed(ctx) }

// Close stops reading the feeds, and removes the webhooks.
func (c *Connection) Close() {
	c.stopChecking()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	c.feeds.stop()
	if c.registration != nil {
		c.registration.stop()
	}
}

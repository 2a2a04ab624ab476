package monitor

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
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// Connection is all that the monitor does through Fizzy's API: it reads boards' feeds and keeps their webhooks.
// Boards can be added while it runs. The token stays in its memory.
type Connection struct {
	monitor    *Monitor
	client     atomic.Pointer[fizzyapi.Client] // nil until a token has been used
	feeds      *feeds
	tunnelKind string // what Register opens if there is no public address

	mu           sync.Mutex
	registration *registration // nil until a board is registered
	stops        cleanups
	closed       bool
}

var errStopping = errors.New("the monitor is stopping")

// connectFizzy comes before the tunnel, so that a wrong token or board is reported before anything is opened to the internet.
func (m *Monitor) connectFizzy(ctx context.Context) error {
	c := &Connection{monitor: m, feeds: newFeeds(m), tunnelKind: "auto"}
	m.Fizzy = c
	m.stops.add(c.close)

	wanted := m.config.Fizzy
	if len(wanted.Watch)+len(wanted.Register) == 0 {
		return nil
	}
	client, err := fizzyapi.NewClient(wanted.URL, wanted.Token)
	if err != nil {
		return err
	}
	c.client.Store(client)
	find := func(flag string, names []string) ([]fizzyapi.Board, error) {
		if len(names) == 0 {
			return nil, nil
		}
		return client.Find(ctx, fizzyapi.Selection{Account: wanted.Account, Boards: names, GivenTo: flag})
	}
	watched, err := find("--watch", wanted.Watch)
	if err != nil {
		return err
	}
	registered, err := find("--register", wanted.Register)
	// Registered first: on a board that is also watched, the feed must know to wait for the webhook.
	if err == nil && len(registered) > 0 {
		err = c.register(ctx, registered)
	}
	if err == nil && len(watched) > 0 {
		err = c.Watch(ctx, watched...)
	}
	return err
}

// HasToken reports whether Boards can do without one. It never blocks.
func (c *Connection) HasToken() bool {
	return c.client.Load() != nil || c.monitor.config.Fizzy.Token != ""
}

// Boards lists the boards that a token can open, in all its accounts, and keeps the token if
// there are any. An empty token means the one already held.
func (c *Connection) Boards(ctx context.Context, token string) (boards []fizzyapi.Board, err error) {
	client, config := c.client.Load(), c.monitor.config.Fizzy
	if token != "" || client == nil {
		if client, err = fizzyapi.NewClient(config.URL, cmp.Or(token, config.Token)); err != nil {
			return nil, err
		}
	}
	accounts, err := client.Accounts(ctx)
	if fizzyapi.Unauthorized(err) {
		return nil, fmt.Errorf("the Fizzy at %s does not accept the token: paste another, or for another Fizzy set FIZZY_API_URL", client.Host())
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
	c.warnIfUnsigned("Fizzy does not sign fetched events")
	return nil
}

// Register keeps a webhook on a board, and opens a tunnel if there is no public address.
func (c *Connection) Register(ctx context.Context, board fizzyapi.Board) error {
	// Asked first, or a tunnel would be opened for nothing.
	if c.client.Load().IsReadOnly(ctx, board) {
		return errors.New("the token is read-only, so it cannot add a webhook: watch the board instead, or restart with a Read + Write token")
	}
	if err := c.register(ctx, []fizzyapi.Board{board}); err != nil {
		return err
	}
	switch reporter := c.monitor.config.Status; reporter.Tunnel().State {
	case "":
		return c.monitor.SetTunnel(c.tunnelKind)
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
	m, client := c.monitor, c.client.Load()
	r := c.registration
	if r == nil {
		if r, err = newRegistration(ctx, m, client); err != nil {
			return err
		}
	}
	if err := r.registrar.Add(ctx, boards); err != nil {
		return err
	}
	// The feed is read before the webhook is made, so that no event falls between the two.
	if err := c.feeds.follow(ctx, client, boards, feed.Webhook); err != nil && m.config.Fizzy.CatchUp {
		return err
	} else if err != nil {
		m.config.Status.Notify(status.Info, "Missed events are not counted, as the activity feed cannot be read. It needs a Fizzy from April 2026 or later.")
	}
	c.warnIfUnsigned("Fizzy makes a new secret for each run")
	if c.registration != nil {
		m.public.signalChange()
		return nil
	}
	c.registration = r
	c.stops.add(r.unregister)
	m.public.registered.Store(true)
	m.public.awaitingSecret.Store(true)
	// With the URL in hand at the start, a failure that will not pass ends the run, as a wrong token does.
	if len(m.config.Fizzy.Register) > 0 && m.config.Tunnel == "" {
		if err := r.point(ctx, m.config.PublicURL); err != nil && !fizzyapi.Temporary(err) {
			return err
		}
	}
	c.stops.add(m.parts.start(r.removeLeftovers), m.parts.start(r.keepAlive))
	return nil
}

// warnIfUnsigned speaks up when there is an app, and no secret of its own to sign for it with.
func (c *Connection) warnIfUnsigned(cause string) {
	config := c.monitor.config
	hasOwn := slices.ContainsFunc(config.Secrets.All(), func(s secret.Secret) bool { return !s.Issued && !s.Offered })
	if len(config.Forward.Routes) > 0 && config.Forward.SignWith == "" && !hasOwn {
		config.Status.Notify(status.Warning, cause+", so your app cannot verify what is forwarded: pass --sign-with and the app's secret.")
	}
}

// PullMissed fetches the events that were only counted, and says in a sentence how many there were.
func (c *Connection) PullMissed(ctx context.Context) (string, error) { return c.feeds.fetchMissed(ctx) }

func (c *Connection) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	c.feeds.stops.run()
	c.stops.run()
}

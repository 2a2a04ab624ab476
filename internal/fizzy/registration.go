package fizzy

import (
	"cmp"
	"context"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	webhookTopic = "webhook"
	checkTopic   = "webhook check"
	privateTopic = "private URL"
	removalGrace = 8 * time.Second
	checkEvery   = time.Minute
)

// registration keeps Fizzy's webhooks alive, and pointing at the public address.
type registration struct {
	config    Config
	status    *status.Reporter
	registrar *fizzyapi.Registrar
	attempts  attemptLog
	woken     chan struct{}

	searched      map[string]bool // the accounts that were searched for leftovers, by slug
	stopKeepAlive func()          // nil until start
}

func newRegistration(ctx context.Context, c Config, client *fizzyapi.Client) (*registration, error) {
	owner, err := ownerMark(c.DataDir, c.History.Path())
	if err != nil {
		return nil, err
	}
	start, err := c.History.State(ctx)
	if err != nil {
		return nil, err
	}
	registrar, err := fizzyapi.NewRegistrar(client, owner)
	return &registration{
		config: c, status: c.Status, registrar: registrar, attempts: attemptLog{history: c.History, start: start},
		woken: make(chan struct{}, 1), searched: map[string]bool{},
	}, err
}

// add chooses boards of one account, and learns the secrets of the webhooks that a crashed run left in it.
func (r *registration) add(ctx context.Context, boards []fizzyapi.Board) error {
	if err := r.registrar.Add(ctx, boards); err != nil {
		return err
	}
	if account := boards[0].Account; !r.searched[account.Slug] {
		r.searched[account.Slug] = true
		if err := r.registrar.FindLeftovers(ctx, account); err != nil {
			r.status.Notify(status.Warning, "Could not look for webhooks left by an earlier run: "+err.Error())
		}
	}
	for _, leftover := range r.registrar.Leftovers() {
		if leftover.Secret != "" {
			r.config.Secrets.Add(secret.IssuedFor(leftover.Board, leftover.Secret))
		}
	}
	return nil
}

// start gives the added boards their webhooks as soon as there is a URL. The leftovers go first, since beside a new
// webhook each would bring every event a second time.
func (r *registration) start(ctx context.Context) error {
	removed, err := r.registrar.RemoveLeftovers(ctx)
	if removed > 0 {
		r.status.Notify(status.Info, "Removed "+english.Plural(removed, "webhook", "")+" left by an earlier run.")
	}
	if err != nil {
		r.status.Notify(status.Warning, "Could not remove a webhook left by an earlier run: "+err.Error())
	}
	if r.stopKeepAlive != nil {
		r.wake()
		return nil
	}
	r.config.Address.ExpectWebhooks(r.wake)
	// With the URL in hand at the start, a failure that will not pass ends the run, as a wrong token does.
	if url := r.config.Address.FixedURL(); url != "" && len(r.config.Register) > 0 {
		if err := r.point(ctx, url); err != nil && !fizzyapi.Temporary(err) {
			return err
		}
	}
	r.stopKeepAlive = r.config.Go(r.keepAlive)
	return nil
}

func (r *registration) suspend(board fizzyapi.Board) {
	r.registrar.Suspend(board.ID)
	r.showLive(r.status.Tunnel().URL)
}

// keepAlive repairs the webhooks each time the tunnel comes up, every minute, and sooner after a failure that may pass.
func (r *registration) keepAlive(ctx context.Context) {
	var backoff time.Duration
	for {
		select {
		case <-r.woken: // the repair below serves it
		default:
		}
		err := r.repair(ctx)
		pause := checkEvery
		if fizzyapi.Temporary(err) {
			backoff = min(max(2*backoff, time.Second), checkEvery)
			pause = backoff
		} else {
			backoff = 0
		}
		next := time.After(pause)
		select {
		case <-ctx.Done():
			return
		case <-time.After(fizzyapi.RetryAfter(err)): // not even a new URL cuts this short
		}
		select {
		case <-ctx.Done():
			return
		case <-r.woken:
		case <-next:
		}
	}
}

// wake has keepAlive start its next round now.
func (r *registration) wake() {
	select {
	case r.woken <- struct{}{}:
	default:
	}
}

// repair checks first, since a webhook that is replaced takes its delivery log with it.
func (r *registration) repair(ctx context.Context) error {
	checkErr := r.check(ctx)
	tunnel := r.status.Tunnel()
	if tunnel.State != status.Up || fizzyapi.RetryAfter(checkErr) > 0 {
		return checkErr
	}
	return cmp.Or(r.point(ctx, tunnel.URL), checkErr)
}

func (r *registration) check(ctx context.Context) error {
	health, err := r.registrar.Check(ctx)
	if ctx.Err() != nil {
		return err
	}
	if err != nil {
		r.status.SetAlert(checkTopic, status.Warning, "Cannot check that the webhook is alive: "+err.Error())
	} else {
		r.status.ClearAlert(checkTopic)
	}
	for _, sentence := range r.attempts.explainLost(ctx, health.Attempts) {
		r.status.Notify(status.Failure, sentence)
	}
	if len(health.Deactivated) > 0 {
		r.status.Notify(status.Warning, "Fizzy deactivated the webhook on "+fizzyapi.Summarize(health.Deactivated)+
			" after ten failures in a row, so fizztap replaces it.")
	}
	if len(health.Deleted) > 0 {
		r.status.Notify(status.Warning, "The webhook on "+fizzyapi.Summarize(health.Deleted)+
			" was deleted in Fizzy, so fizztap replaces it.")
	}
	if len(health.Deactivated)+len(health.Deleted) > 0 {
		r.showLive(r.status.Tunnel().URL)
	}
	return err
}

func (r *registration) point(ctx context.Context, url string) error {
	var created []string
	err := r.registrar.Point(ctx, url, func(board, value string) {
		// An old webhook's secret stays, as its last deliveries may still be on their way.
		r.config.Secrets.Add(secret.IssuedFor(board, value))
		created = append(created, board)
	})
	r.config.Address.WebhooksTried()
	if ctx.Err() != nil {
		return err
	}
	r.showLive(url)
	if err != nil {
		r.status.SetAlert(webhookTopic, status.Failure, "Registration failed: "+err.Error())
	} else {
		r.status.ClearAlert(webhookTopic)
	}
	if len(created) == 0 {
		return err
	}
	news := "Registered a webhook on " + fizzyapi.Summarize(created) + " for " + url
	if fizzyapi.IsPrivateURL(url) {
		r.status.SetAlert(privateTopic, status.Warning, news+", but that is a private address, "+
			"and Fizzy drops every delivery to one. Use --watch, which needs no public URL, or a tunnel.")
	} else {
		r.status.ClearAlert(privateTopic)
		r.status.Notify(status.Info, news)
	}
	return err
}

// showLive lists only the boards whose events can be expected to arrive.
func (r *registration) showLive(url string) {
	live := r.registrar.Live()
	if fizzyapi.IsPrivateURL(url) {
		live = nil
	}
	r.status.Update(func(s *status.Snapshot) { s.Registered = live })
}

// stop removes the webhooks.
func (r *registration) stop() {
	if r.stopKeepAlive != nil {
		r.stopKeepAlive()
	}
	ctx, cancel := context.WithTimeout(context.Background(), removalGrace)
	defer cancel()
	if err := r.registrar.Close(ctx); err != nil {
		r.status.Notify(status.Failure, err.Error())
	}
}

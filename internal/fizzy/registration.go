package fizzy

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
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
	registrar *fizzyapi.Registrar
	attempts  attemptLog
	address   PublicAddress
	woken     chan struct{}
	secrets   *secret.Keyring
	status    *status.Reporter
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
		registrar: registrar, attempts: attemptLog{history: c.History, start: start},
		address: c.Address, woken: make(chan struct{}, 1), secrets: c.Secrets, status: c.Status,
	}, err
}

func (r *registration) removeLeftovers(ctx context.Context) {
	removed, err := r.registrar.RemoveLeftovers(ctx)
	if removed > 0 {
		r.status.Notify(status.Info, "Removed "+english.Plural(removed, "webhook", "")+" left by an earlier run.")
	}
	if err != nil && ctx.Err() == nil {
		r.status.Notify(status.Warning, "Could not look for webhooks left by an earlier run: "+err.Error())
	}
}

// keepAlive repairs the webhooks each time the tunnel comes up, every minute, and sooner after a failure that may pass.
func (r *registration) keepAlive(ctx context.Context) {
	var backoff time.Duration
	for {
		// The repair below serves any signal that is waiting.
		drain(r.address.Changed())
		drain(r.woken)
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
		case <-r.address.Changed():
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

func drain(signal <-chan struct{}) {
	select {
	case <-signal:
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
		r.secrets.Add(secret.IssuedFor(board, value))
		created = append(created, board)
	})
	r.address.WebhooksTried()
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

func (r *registration) unregister() {
	ctx, cancel := context.WithTimeout(context.Background(), removalGrace)
	defer cancel()
	if err := r.registrar.Close(ctx); err != nil {
		r.status.Notify(status.Failure, err.Error())
	}
}

// ownerMark is the same for every run of this installation on one history file,
// and for no other. As that file has one monitor at a time, a webhook with the
// mark that is not ours can only be left over from a crash.
func ownerMark(dataDir, historyPath string) (string, error) {
	path := filepath.Join(dataDir, "installation")
	id, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(id) == 0 {
		id = []byte(rand.Text() + "\n")
		if err = os.MkdirAll(filepath.Dir(path), 0o700); err == nil {
			err = os.WriteFile(path, id, 0o600)
		}
	}
	if err != nil {
		return "", fmt.Errorf("cannot keep the id that marks this installation's webhooks: %w", err)
	}
	sum := sha256.Sum256(append(id, historyPath...))
	return hex.EncodeToString(sum[:6]), nil
}

package monitor

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/fizzyapi"
	"github.com/fizztap/fizztap/internal/secret"
	"github.com/fizztap/fizztap/internal/status"
)

const (
	webhookTopic    = "webhook"
	removalGrace    = 8 * time.Second
	longestAPIPause = time.Minute
)

// registration keeps Fizzy's webhooks pointing at the public address.
type registration struct {
	registrar *fizzyapi.Registrar
	public    *publicAddress
	secrets   *secret.Keyring
	status    *status.Reporter
}

func (m *Monitor) startRegistration(ctx context.Context) error {
	c := m.config
	owner, err := ownerMark(c.DataDir, m.History.Path())
	if err != nil {
		return err
	}
	registrar, err := fizzyapi.Connect(ctx, fizzyapi.Config{
		BaseURL: c.Fizzy.URL, Token: c.Fizzy.Token, Account: c.Fizzy.Account, Boards: c.Fizzy.Register, Owner: owner,
	})
	if err != nil {
		return err
	}
	if len(c.Forward.Routes) > 0 && c.Forward.SignWith == "" && len(c.Secrets.All()) == 0 {
		c.Status.Notify(status.Warning, "Fizzy makes a new secret for each run, so your app cannot verify what is forwarded: pass --sign-with and the app's secret.")
	}
	r := &registration{registrar: registrar, public: m.public, secrets: c.Secrets, status: c.Status}
	m.public.awaitingSecret.Store(true)
	m.stops.add(r.unregister)
	// With the URL in hand, a failure that will not pass ends the run, as a wrong token does.
	if c.Tunnel == "" {
		if err := r.point(ctx, c.PublicURL); err != nil && !fizzyapi.Temporary(err) {
			return err
		}
	}
	m.stops.add(m.parts.start(r.removeLeftovers), m.parts.start(r.followURL))
	return nil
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

// followURL registers each new public URL, and tries again after a failure that may pass.
func (r *registration) followURL(ctx context.Context) {
	var url string
	var retry <-chan time.Time
	for pause := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case url = <-r.public.urls:
			pause = time.Second
		case <-retry:
			pause = min(2*pause, longestAPIPause)
		}
		retry = nil
		if fizzyapi.Temporary(r.point(ctx, url)) {
			retry = time.After(pause)
		}
	}
}

func (r *registration) point(ctx context.Context, url string) error {
	created := false
	err := r.registrar.Point(ctx, url, func(board, value string) {
		// An old webhook's secret stays, as its last deliveries may still be on their way.
		r.secrets.Add(secret.IssuedFor(board, value))
		created = true
	})
	r.public.awaitingSecret.Store(false)
	r.public.warnIfOpen()
	switch {
	case ctx.Err() != nil:
	case err != nil:
		r.status.SetAlert(webhookTopic, status.Failure, "Registration failed: "+err.Error())
	case r.status.ClearAlert(webhookTopic) || created:
		r.status.Update(func(s *status.Snapshot) { s.Registered = r.registrar.Boards() })
		r.status.Notify(status.Info, "Registered a webhook on "+strings.Join(r.registrar.Boards(), ", ")+" for "+url)
	}
	return err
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

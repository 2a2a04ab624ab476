package cli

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
	removalGrace    = 8 * time.Second
	longestAPIPause = time.Minute
)

func (e *exposure) startRegistration(ctx context.Context) error {
	owner, err := ownerMark(e.store.Path())
	if err != nil {
		return err
	}
	registrar, err := fizzyapi.Connect(ctx, fizzyapi.Config{
		BaseURL: os.Getenv("FIZZY_API_URL"), Token: os.Getenv("FIZZY_TOKEN"), Account: e.account, Boards: e.register, Owner: owner,
	})
	if err != nil {
		return err
	}
	if len(e.routes) > 0 && e.signWith == "" && len(e.secrets.All()) == 0 {
		e.reporter.Notify(status.Warning, "Fizzy makes a new secret for each run, so your app cannot verify what is forwarded: pass --sign-with and the app's secret.")
	}
	e.registering.Store(true)
	e.stops = append(e.stops, func() { e.unregister(registrar) })
	// With the URL in hand, a failure that will not pass ends the run, as a wrong token does.
	if e.tunnel == "" {
		if err := e.point(ctx, registrar, e.publicURL); err != nil && !fizzyapi.Temporary(err) {
			return err
		}
	}
	e.stops = append(e.stops, e.start(func(ctx context.Context) { e.removeLeftovers(ctx, registrar) }),
		e.start(func(ctx context.Context) { e.keepRegistered(ctx, registrar) }))
	return nil
}

func (e *exposure) removeLeftovers(ctx context.Context, registrar *fizzyapi.Registrar) {
	removed, err := registrar.RemoveLeftovers(ctx)
	if removed > 0 {
		e.reporter.Notify(status.Info, "Removed "+english.Plural(removed, "webhook", "")+" left by an earlier run.")
	}
	if err != nil && ctx.Err() == nil {
		e.reporter.Notify(status.Warning, "Could not look for webhooks left by an earlier run: "+err.Error())
	}
}

// keepRegistered follows the public URL, and tries again after a failure that may pass.
func (e *exposure) keepRegistered(ctx context.Context, registrar *fizzyapi.Registrar) {
	var url string
	var retry <-chan time.Time
	for pause := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case url = <-e.urls:
			pause = time.Second
		case <-retry:
			pause = min(2*pause, longestAPIPause)
		}
		if retry = nil; fizzyapi.Temporary(e.point(ctx, registrar, url)) {
			retry = time.After(pause)
		}
	}
}

func (e *exposure) point(ctx context.Context, registrar *fizzyapi.Registrar, url string) error {
	created := false
	err := registrar.Point(ctx, url, func(board, value string) {
		// An old webhook's secret stays, as its last deliveries may still be on their way.
		e.secrets.Add(secret.Secret{Value: value, Source: "the webhook on " + board, Issued: true})
		created = true
	})
	e.registering.Store(false)
	e.warnIfOpen()
	switch {
	case ctx.Err() != nil:
	case err != nil:
		e.reporter.SetAlert(webhookTopic, status.Failure, "Registration failed: "+err.Error())
	case e.reporter.ClearAlert(webhookTopic) || created:
		e.reporter.Update(func(s *status.Snapshot) { s.Registered = registrar.Boards() })
		e.reporter.Notify(status.Info, "Registered a webhook on "+strings.Join(registrar.Boards(), ", ")+" for "+url)
	}
	return err
}

func (e *exposure) unregister(registrar *fizzyapi.Registrar) {
	ctx, cancel := context.WithTimeout(context.Background(), removalGrace)
	defer cancel()
	if err := registrar.Close(ctx); err != nil {
		e.reporter.Notify(status.Failure, err.Error())
	}
}

// ownerMark is the same for every run of this installation on one history file,
// and for no other. As that file has one monitor at a time, a webhook with the
// mark that is not ours can only be left over from a crash.
func ownerMark(historyPath string) (string, error) {
	path := dataFile("installation")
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

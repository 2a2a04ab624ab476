package fizzyapi

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
)

// Health is what Fizzy says of the live webhooks.
type Health struct {
	Deactivated []string  // boards whose webhook Fizzy turned off
	Deleted     []string  // boards whose webhook someone removed
	Attempts    []Attempt // those finished since the last check, oldest first on each board
}

// Attempt is one entry of a webhook's delivery log.
type Attempt struct {
	Board   string
	EventID string
	Status  int    // the answer that Fizzy got, or 0
	Error   string // Fizzy's word for why it got none
}

// Check asks about each live webhook. The next Point replaces those that are dead. It does not
// reactivate them, since Fizzy would keep their count of failures, and one more would end them again.
func (r *Registrar) Check(ctx context.Context) (Health, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var health Health
	var mu sync.Mutex
	live := slices.DeleteFunc(slices.Clone(r.chosen), func(b *board) bool { return !b.isLive() })
	failures := eachBoard(ctx, live, func(ctx context.Context, b *board) error {
		found, err := r.check(ctx, b)
		mu.Lock()
		defer mu.Unlock()
		health.Deactivated = append(health.Deactivated, found.Deactivated...)
		health.Deleted = append(health.Deleted, found.Deleted...)
		health.Attempts = append(health.Attempts, found.Attempts...)
		return err
	})
	slices.Sort(health.Deactivated)
	slices.Sort(health.Deleted)
	return health, r.client.withoutToken(firstRetryable(failures))
}

func (r *Registrar) check(ctx context.Context, b *board) (health Health, err error) {
	get := call{method: http.MethodGet, url: b.webhooks.JoinPath(b.live.ID), board: b.name}
	hook, _, err := fetch[webhook](ctx, r.client, get)
	switch {
	case statusOf(err) == http.StatusNotFound && r.client.IsGone(ctx, b.Board):
		return Health{}, nil // the webhook may still be there, and could not be replaced anyway
	case statusOf(err) == http.StatusNotFound:
		b.dead = true
		return Health{Deleted: []string{b.name}}, nil
	case err != nil:
		return Health{}, err
	case !hook.Active:
		b.dead = true
		health.Deactivated = []string{b.name}
	}
	health.Attempts, err = r.newAttempts(ctx, b)
	return health, err
}

// newAttempts reads only the log's first page, which is enough to say what is wrong.
func (r *Registrar) newAttempts(ctx context.Context, b *board) ([]Attempt, error) {
	type entry struct {
		ID, State string
		Response  struct {
			Code  int
			Error string
		}
		Event struct{ ID string }
	}
	get := call{method: http.MethodGet, url: b.webhooks.JoinPath(b.live.ID, "deliveries"), board: b.name}
	log, _, err := fetch[[]entry](ctx, r.client, get)
	if statusOf(err) == http.StatusNotFound {
		return nil, nil // an install from before April 2026 has no log
	}
	if err != nil {
		return nil, err
	}
	var attempts []Attempt
	finished := map[string]bool{}
	for _, e := range slices.Backward(log) {
		if e.State != "completed" && e.State != "errored" {
			continue
		}
		finished[e.ID] = true
		if !b.reported[e.ID] {
			reason := r.client.quote(e.Response.Error)
			attempt := Attempt{Board: b.name, EventID: e.Event.ID, Status: e.Response.Code, Error: reason}
			attempts = append(attempts, attempt)
		}
	}
	b.reported = finished
	return attempts, nil
}

var attemptErrors = map[string]string{
	"private_uri": "the URL leads to a private address, to which Fizzy never delivers: " +
		"use --watch, or a tunnel",
	"dns_lookup_failed": "Fizzy could not look up the URL's name in DNS: " +
		"check the URL, or give a new tunnel a minute",
	"connection_timeout":      "Fizzy got no answer within 7 s: the tunnel was stalled, or this machine was asleep",
	"destination_unreachable": "the connection was refused or cut: the tunnel was down, or nothing listens at the URL",
	"failed_tls": "Fizzy could not agree on TLS with the URL: " +
		"check its certificate, and that it speaks https",
	"response_too_large": "the answer was over 100 KB, so something other than fizztap gave it: " +
		"check where the URL leads",
}

// Explain says in plain words what became of an attempt that did not reach fizztap.
func (a Attempt) Explain() string {
	switch words, known := attemptErrors[a.Error]; {
	case known:
		return words
	case a.Error != "":
		return fmt.Sprintf("Fizzy gives the reason %q", a.Error)
	case a.Status == 0:
		return "the attempt broke down inside Fizzy, which gives no reason"
	case a.Status/100 == 3:
		return fmt.Sprintf("the URL answered with a redirect (%d), which Fizzy does not follow: "+
			"give the final address", a.Status)
	case a.Status == http.StatusRequestEntityTooLarge || a.Status == http.StatusInsufficientStorage:
		return fmt.Sprintf("fizztap or a proxy had no room for it (%d): "+
			"check --max-body, --max-history and the disk", a.Status)
	case a.Status >= 500 || a.Status == http.StatusNotFound:
		return fmt.Sprintf("a tunnel or proxy answered %d in fizztap's place: "+
			"it was down, or does not lead here", a.Status)
	default:
		return fmt.Sprintf("something other than fizztap answered %d: "+
			"check where the URL leads, and that it asks for no login", a.Status)
	}
}

// Package fizzy is all that a running monitor does through Fizzy's API: it reads the activity feed of some boards,
// and keeps a webhook on others.
package fizzy

import (
	"context"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// Options are what the user asked for at the start.
type Options struct {
	URL, Token, Account string
	Register            []string // boards to keep a webhook on
	Watch               []string // boards to read the activity feed of
	CatchUp             bool     // fetch missed events, which are otherwise only counted
}

// Config is what a Connection needs from the monitor around it.
type Config struct {
	Options
	History *history.Store
	Secrets *secret.Keyring
	Status  *status.Reporter
	DataDir string // holds the id that marks this installation's webhooks
	Address PublicAddress

	// Routes picks the targets to forward a fetched event to. It may be nil.
	Routes func(*delivery.Delivery) history.Routes
	// Go runs a background task until the returned function is called.
	Go func(task func(context.Context)) (stop func())
	// WarnIfUnsigned is told why events will come without a signature that the user's app knows.
	WarnIfUnsigned func(cause string)
}

// PublicAddress is where Fizzy sends webhooks. Its current URL is in Config.Status.
type PublicAddress interface {
	// FixedURL returns the URL if it is known without opening a tunnel.
	FixedURL() string
	// OpenTunnel is called when a board is registered and there is no URL.
	OpenTunnel() error
	// ExpectWebhooks is called before the first webhook is made, which will bring a secret.
	// From then on, onNewURL is called each time a URL starts to work.
	ExpectWebhooks(onNewURL func())
	// WebhooksTried is called after each attempt to make webhooks, whatever came of it.
	WebhooksTried()
}

// Package receiver is the HTTP server: it reads a request, verifies it, commits
// it to history, and only then answers.
//
// [Config] holds types from fizztap's internal packages, so another module cannot fill it in.
package receiver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// Config is what a Receiver works with.
type Config struct {
	History   *history.Store
	Secrets   *secret.Keyring
	Status    *status.Reporter
	Senders   sender.Table
	MaxBody   int64
	AcceptAll bool // answer 200 whatever the verdict
	// PublicKeys verify the senders that sign with a private key. New adds them to Secrets.
	PublicKeys []secret.PublicKey
	// AllowedBy, if set, returns the user's query that accepts a delivery which nothing verifies, or "".
	AllowedBy func(*delivery.Delivery) string
	// Answer, if set, replaces the 200 for a delivery that has been stored, and AnswerAfter holds that back.
	// Neither changes a handshake.
	Answer      int
	AnswerAfter time.Duration
	// Route names the targets that an accepted delivery is forwarded to. It may be nil.
	Route func(*delivery.Delivery) history.Routes
	// ForwardAll routes deliveries that failed verification too.
	ForwardAll bool
	// Relay, if set, calls store and then gets the app's answer for the sender.
	// It returns nil if there is none before ctx ends.
	Relay func(ctx context.Context, d *delivery.Delivery, store func() bool) *delivery.Answer
	// Pass, if set, is given each request's path and query. A handler that it returns answers the request, which is
	// then neither verified nor stored.
	Pass func(target string) http.Handler
}

func (c Config) check() error {
	var missing []string
	for name, absent := range map[string]bool{
		"History": c.History == nil, "Secrets": c.Secrets == nil, "Status": c.Status == nil, "MaxBody": c.MaxBody <= 0,
	} {
		if absent {
			missing = append(missing, name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	slices.Sort(missing)
	return fmt.Errorf("receiver: Config has no %s", strings.Join(missing, ", "))
}

// limits are fixed for users, and made small by tests.
type limits struct {
	header      int
	headerTime  time.Duration
	requestTime time.Duration
	memory      int64 // for bodies
	memoryWait  time.Duration
	connections int
	passing     int // requests for Pass at one time
}

var defaultLimits = limits{
	header: 64 << 10, headerTime: 10 * time.Second, requestTime: 30 * time.Second,
	memory: 128 << 20, memoryWait: 2 * time.Second, connections: 1024, passing: 256,
}

// Receiver takes deliveries.
type Receiver struct {
	config  Config
	limits  limits
	server  *http.Server
	clients *clients
	memory  *budget
	refusal fizzyRefusals
	started time.Time
	passing atomic.Int64
	// closing ends when Shutdown begins.
	closing      context.Context
	beginClosing context.CancelFunc

	rechecking      sync.Mutex
	failedByRecheck []int64 // accepted on arrival, and failed for want of a matching secret

	// One request at a time does the work that junk can ask for, so that it never takes every core.
	diagnosing, unpacking turn
	examiningLarge        sync.Mutex
}

// New returns a receiver that is ready to Serve.
func New(config Config) *Receiver { return newWithLimits(config, defaultLimits) }

func newWithLimits(config Config, l limits) *Receiver {
	r := &Receiver{config: config, limits: l, started: time.Now(), diagnosing: newTurn(), unpacking: newTurn()}
	r.closing, r.beginClosing = context.WithCancel(context.Background())
	if config.Secrets != nil { // otherwise Serve says so
		config.Secrets.AddPublic(config.PublicKeys...)
	}
	r.clients = newClients(l.connections, r.turnAway)
	// Each connection's first bytes are outside the budget, and one body of the largest
	// size must fit, packed and unpacked.
	r.memory = newBudget(max(l.memory-int64(l.connections)*freeBytes, 2*config.MaxBody+2), l.memoryWait)
	r.server = &http.Server{
		// No ServeMux: it cleans paths and redirects.
		Handler:                      http.HandlerFunc(r.handle),
		DisableGeneralOptionsHandler: true,
		MaxHeaderBytes:               l.header,
		ReadHeaderTimeout:            l.headerTime,
		ReadTimeout:                  l.requestTime,
		WriteTimeout:                 l.requestTime + 15*time.Second,
		IdleTimeout:                  2 * time.Minute,
		ConnContext:                  withClient,
		ConnState:                    noteState,
		ErrorLog:                     log.New(io.Discard, "", 0), // it would draw over the UI
	}
	return r
}

// Serve answers requests on l until Shutdown. It fails at once if the Config is incomplete.
func (r *Receiver) Serve(l net.Listener) error {
	if err := r.config.check(); err != nil {
		return errors.Join(err, l.Close())
	}
	if err := r.server.Serve(r.clients.listener(l)); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Shutdown finishes the requests in flight, and cuts off those that are still arriving when ctx ends.
func (r *Receiver) Shutdown(ctx context.Context) {
	r.beginClosing()
	r.clients.closeSilent()
	if r.server.Shutdown(ctx) != nil {
		_ = r.server.Close() // nothing that it cuts has been answered
	}
}

// turnAway reports a request that was refused before it could be stored.
func (r *Receiver) turnAway(why string) {
	r.config.Status.Update(func(s *status.Snapshot) { s.TurnedAway++ })
	r.config.Status.Notify(status.Warning, "Turned away "+why)
}

// turn is a lock that can be given up on.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(patience time.Duration) bool {
	select {
	case t <- struct{}{}:
		return true
	case <-time.After(patience):
		return false
	}
}

func (t turn) leave() { <-t }

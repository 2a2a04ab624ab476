// Package feed turns Fizzy's activity feed into deliveries: it follows boards
// as events happen, finds what their webhooks missed, and pulls their past.
package feed

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/fizzy/fizzyapi"
	"github.com/fizztap/fizztap/internal/history"
)

// Config says which account to follow, and where its events go.
type Config struct {
	Client  *fizzyapi.Client
	Account fizzyapi.Account
	History *history.Store
	// Routes picks the targets to forward an event to. It may be nil.
	Routes func(*delivery.Delivery) history.Routes
	// CatchUp fetches missed events, which are otherwise only counted.
	CatchUp bool
	// Report is called after each poll. It must not call the Follower.
	Report func(Report)
}

// Source is how a board's events are meant to reach history.
type Source int

// The sources. A board can have both.
const (
	Watched Source = 1 << iota // from the feed
	Webhook                    // from a webhook, with the feed to tell what it missed
)

// Report is the outcome of one poll.
type Report struct {
	Watched  []string // the names of the boards that are watched
	Fetching bool     // some events are fetched, and not only counted
	Missed   int      // events that wait for FetchMissed
	CaughtUp int      // missed events that this poll stored
	// CutAt is how many events were kept of a gap that had more, or zero.
	CutAt int
	Err   error
}

type timing struct {
	poll      time.Duration
	countOnly time.Duration // between polls that can only find something to count
	grace     time.Duration // for a webhook to bring an event that the feed has shown
	maxPause  time.Duration // after failures
}

var defaultTiming = timing{
	poll: 3 * time.Second, countOnly: 10 * time.Second, grace: 5 * time.Second, maxPause: 30 * time.Second,
}

// Follower follows boards of one account, with one request per poll however many they are.
// Its methods are safe for concurrent use.
type Follower struct {
	config      Config
	timing      timing
	wake        chan struct{}
	searchLimit int // events that one poll reads back

	mu        sync.Mutex
	boards    []*board
	ledger    *ledger
	importer  *importer
	etag      string    // of the first page, when it was last processed
	notBefore time.Time // from Retry-After
	lastErr   error     // the failure that came with Retry-After
}

// NewFollower reads where the last run stopped. It follows no board yet.
func NewFollower(ctx context.Context, c Config) (*Follower, error) {
	ledger, err := loadLedger(ctx, c.History, c.Client.Host(), c.Account)
	if err != nil {
		return nil, err
	}
	importer := &importer{client: c.Client, account: c.Account, history: c.History, routes: c.Routes}
	return &Follower{
		config: c, timing: defaultTiming, wake: make(chan struct{}, 1),
		searchLimit: maxBacklog, ledger: ledger, importer: importer,
	}, nil
}

// Run polls until ctx ends. It backs off after a failure, and never gives up.
func (f *Follower) Run(ctx context.Context) {
	defer f.recordStop()
	var reader sync.WaitGroup
	defer reader.Wait()
	reader.Go(func() { f.importer.arrivals.follow(ctx, f.config.History) })

	var backoff time.Duration
	for {
		select {
		case <-f.wake: // the poll below serves a wake-up that is waiting
		default:
		}
		pause, err := f.pollOnce(ctx)
		if err == nil {
			backoff = 0
		} else {
			backoff = min(max(2*backoff, f.timing.poll), f.timing.maxPause)
			pause = max(backoff, fizzyapi.RetryAfter(err))
		}
		select {
		case <-ctx.Done():
			return
		case <-f.wake:
		case <-time.After(pause):
		}
	}
}

func (f *Follower) recordStop() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.ledger.Fetching = nil
	_ = f.ledger.save() // a failure, like a crash, only makes a pull wait a little
}

func (f *Follower) pollOnce(ctx context.Context) (pause time.Duration, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	cutAt, findErr := f.findNew(ctx)
	caughtUp, err := f.storeDue(ctx, false)
	report := f.report(ctx, Report{CaughtUp: caughtUp, CutAt: cutAt, Err: cmp.Or(err, findErr)})
	if !report.Fetching && f.ledger.lastDue().Before(time.Now()) {
		return f.timing.countOnly, report.Err
	}
	return f.timing.poll, report.Err
}

// FetchMissed stores the events that were only counted, and returns how many there were.
func (f *Follower) FetchMissed(ctx context.Context) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	cutAt, findErr := f.findNew(ctx)
	stored, err := f.storeDue(ctx, true)
	// An event that was seen only just now may still have a webhook on its way.
	if err == nil && sleep(ctx, time.Until(f.ledger.lastDue())) {
		var more int
		more, err = f.storeDue(ctx, true)
		stored += more
	}
	return stored, f.report(ctx, Report{CutAt: cutAt, Err: cmp.Or(err, findErr)}).Err
}

func (f *Follower) report(ctx context.Context, r Report) Report {
	for _, b := range f.boards {
		if b.source&Watched != 0 && b.ID != EveryBoard.ID {
			r.Watched = append(r.Watched, b.Name)
		}
	}
	r.Fetching = len(f.ledger.Fetching) > 0
	for _, e := range f.ledger.Pending {
		if e.Missed && e.activity != nil {
			r.Missed++
		}
	}
	if ctx.Err() == nil {
		f.config.Report(r)
	}
	return r
}

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

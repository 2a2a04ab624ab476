package testkit

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"
)

// Fizzy is the part of Fizzy's API that fizztap uses. It starts with no
// account, and sends no deliveries: see DeliveriesOf.
type Fizzy struct {
	URL           string // for FIZZY_API_URL
	Token         string // an admin's, Read + Write
	ReadOnlyToken string // an admin's
	MemberToken   string // read-only

	mu         sync.Mutex
	accounts   []Account
	boards     []Board
	barred     map[string]bool // boards that no token can open, by id
	users      []string
	webhooks   []Webhook
	attempts   map[string][]Attempt // by webhook, newest first
	activities []activity           // newest first
	clock      time.Time
	tooOld     bool
	calls      []Call
	beforeCall func(*http.Request)
	failures   []*Failure
	lastID     int
}

// Account is a Fizzy account. Its Slug has no leading slash.
type Account struct{ ID, Name, Slug string }

// Board is a board, with the URL that a browser would show.
type Board struct {
	ID      string  `json:"id"`
	Name    string  `json:"name"`
	URL     string  `json:"url"`
	Account Account `json:"-"`
}

// Call is one request to the API. Its Path has no query.
type Call struct{ Method, Path string }

// Failure replaces the answer to matching calls.
type Failure struct {
	Method string // empty matches all
	Path   string // a part of the path; empty matches all
	Times  int    // 0 means until Mend
	Status int    // 0 breaks the connection in mid-answer
	Header http.Header
	Body   string
	// TakesEffect carries out the call first, so that only its answer is lost.
	TakesEffect bool
}

// NewFizzy starts the API.
func NewFizzy(tb testing.TB) *Fizzy {
	tb.Helper()
	f := &Fizzy{
		Token: rand.Text(), ReadOnlyToken: rand.Text(), MemberToken: rand.Text(),
		attempts: map[string][]Attempt{}, barred: map[string]bool{},
		clock: time.Date(2026, time.March, 2, 9, 15, 4, 0, time.UTC), // far from the machine's
	}
	server := httptest.NewServer(f.handler())
	tb.Cleanup(server.Close)
	f.URL = server.URL
	return f
}

// AddAccount gives the token another account.
func (f *Fizzy) AddAccount(name string) Account {
	f.mu.Lock()
	defer f.mu.Unlock()
	account := Account{ID: f.newID(), Name: name, Slug: strconv.Itoa(7000001 + len(f.accounts))}
	f.accounts = append(f.accounts, account)
	return account
}

// Calls lists the requests so far, oldest first.
func (f *Fizzy) Calls() []Call {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.calls)
}

// BeforeEachCall sets a function that may change Fizzy just before it answers, as between two pages of a list.
func (f *Fizzy) BeforeEachCall(do func(*http.Request)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.beforeCall = do
}

// MakeTooOld removes the activity feed and the delivery logs, which an install from before April 2026 lacks.
func (f *Fizzy) MakeTooOld() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.tooOld = true
}

// Fail adds a failure. The oldest one that matches a call is used.
func (f *Fizzy) Fail(failure Failure) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failures = append(f.failures, &failure)
}

// Mend removes all failures.
func (f *Fizzy) Mend() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failures = nil
}

func (f *Fizzy) newID() string {
	f.lastID++
	return fmt.Sprintf("03f%022d", f.lastID)
}

package standin

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing"
)

// Fizzy is the part of Fizzy's API that registration uses. It starts with no
// account, pages its lists by 15, and sends no deliveries.
type Fizzy struct {
	URL   string // for FIZZY_API_URL
	Token string // for FIZZY_TOKEN

	mu       sync.Mutex
	accounts []Account
	boards   []Board
	webhooks []Webhook
	calls    []Call
	failures []*Failure
	lastID   int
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

// Webhook is a webhook, with the URL that it delivers to.
type Webhook struct {
	ID      string   `json:"id"`
	Name    string   `json:"name"`
	URL     string   `json:"payload_url"`
	Secret  string   `json:"signing_secret"`
	Active  bool     `json:"active"`
	Actions []string `json:"subscribed_actions"`
	Board   Board    `json:"board"`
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
	f := &Fizzy{Token: rand.Text()}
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

// AddBoard adds a board to the account.
func (f *Fizzy) AddBoard(account Account, name string) Board {
	f.mu.Lock()
	defer f.mu.Unlock()
	id := f.newID()
	board := Board{ID: id, Name: name, URL: f.URL + "/" + account.Slug + "/boards/" + id, Account: account}
	f.boards = append(f.boards, board)
	return board
}

// AddWebhook adds a webhook without a call, such as someone else's or a leftover.
func (f *Fizzy) AddWebhook(board Board, name, url string) Webhook {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.addWebhook(board, name, url, nil)
}

// Webhooks lists those on all boards, oldest first.
func (f *Fizzy) Webhooks() []Webhook {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.webhooks)
}

// Calls lists the requests so far, oldest first.
func (f *Fizzy) Calls() []Call {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.calls)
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

func (f *Fizzy) addWebhook(board Board, name, url string, actions []string) Webhook {
	hook := Webhook{ID: f.newID(), Name: name, URL: url, Secret: rand.Text(), Active: true, Actions: actions, Board: board}
	f.webhooks = append(f.webhooks, hook)
	return hook
}

func (f *Fizzy) newID() string {
	f.lastID++
	return fmt.Sprintf("03f%022d", f.lastID)
}

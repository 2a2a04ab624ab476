package testkit

import (
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
)

// App is a user's webhook handler, which records what it gets.
type App struct {
	URL string

	mu  sync.Mutex
	got []delivery.Request
}

// Answer decides an App's response. The body has been read already.
type Answer func(w http.ResponseWriter, r delivery.Request)

// NewApp starts an app on any free port. With a nil answer it says 200 to everything.
func NewApp(tb testing.TB, answer Answer) *App { return NewAppAt(tb, "127.0.0.1:0", answer) }

// NewAppAt starts an app on a given address.
func NewAppAt(tb testing.TB, address string, answer Answer) *App {
	tb.Helper()
	l, err := net.Listen("tcp", address)
	if err != nil {
		tb.Fatal(err)
	}
	app := &App{URL: "http://" + l.Addr().String()}
	server := &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // a cut body shows in the comparison
		got := delivery.Request{Method: r.Method, Path: r.RequestURI, Header: r.Header, Body: body}
		app.mu.Lock()
		app.got = append(app.got, got)
		app.mu.Unlock()
		if answer != nil {
			answer(w, got)
		}
	})}
	go func() { _ = server.Serve(l) }() // it ends with the test
	tb.Cleanup(func() { server.Close() })
	return app
}

// Requests lists what has arrived so far.
func (a *App) Requests() []delivery.Request {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.got)
}

// Await waits for n requests, and returns all that have arrived.
func (a *App) Await(tb testing.TB, n int) []delivery.Request {
	tb.Helper()
	Until(tb, "the app to get its requests", func() bool { return len(a.Requests()) >= n })
	return a.Requests()
}

// Patience is how long a test waits for something that should happen at once. It only bounds a failure.
const Patience = 30 * time.Second

// Until waits for a condition.
func Until(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > Patience {
			tb.Fatalf("gave up waiting for %s", what)
		}
	}
}

// FreeAddress returns a loopback address on which nothing listens. Its port is
// below those that systems hand out, so no other test is given it meanwhile.
func FreeAddress(tb testing.TB) string {
	tb.Helper()
	for range 100 {
		address := "127.0.0.1:" + strconv.Itoa(20000+rand.IntN(10000))
		if l, err := net.Listen("tcp", address); err == nil {
			l.Close()
			return address
		}
	}
	tb.Fatal("found no free port")
	return ""
}

//go:build unix

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fizztap/fizztap/internal/testkit"
)

// simTarget is one --forward.
type simTarget struct {
	label, path, password string
	query                 string
	wants                 func(*simEvent) bool // what the query means
	app                   *simApp
	name                  string // in history
}

func (t *simTarget) url() string {
	login := ""
	if t.password != "" {
		login = t.label + ":" + t.password + "@"
	}
	return "http://" + login + t.app.address + t.path
}

func (t *simTarget) takesDuplicates() bool { return !strings.Contains(t.query, "-is:duplicate") }

func (w *world) addApps() {
	for range 3 {
		app := &simApp{world: w, address: testkit.FreeAddress(w)}
		app.become(working)
		w.Cleanup(func() { app.become(down) })
		w.apps = append(w.apps, app)
	}
	all := func(*simEvent) bool { return true }
	closed := func(e *simEvent) bool { return strings.Contains(e.action, "closed") }
	notGitLab := func(e *simEvent) bool { return e.from != simGitLab }
	w.targets = []*simTarget{
		{label: "all", app: w.apps[0], path: "/all", wants: all},
		{label: "once", app: w.apps[1], path: "/once", query: "-is:duplicate", wants: all},
		{label: "closed", app: w.apps[1], path: "/closed", query: "action:closed", wants: closed},
		{
			label: "ada", app: w.apps[2], path: "/shared", password: "adas-password-Lm40",
			query: "-provider:gitlab", wants: notGitLab,
		},
		{
			label: "bob", app: w.apps[2], path: "/shared", password: "bobs-password-Yt95",
			query: "action:closed -is:duplicate", wants: closed,
		},
	}
}

// appState is what an app does with a request.
type appState string

const (
	working   appState = "working"
	down      appState = "down"
	noRoute   appState = "answering 404"
	hangingUp appState = "hanging up"
)

// simApp serves some targets. Its handler reads only those parts of the world that never change.
type simApp struct {
	world   *world
	address string
	state   appState
	server  *http.Server

	mu        sync.Mutex
	arrivals  []simArrival
	onArrival func() // called before the answer
}

// simArrival is a request that an app has read.
type simArrival struct {
	target   *simTarget
	header   http.Header
	body     []byte
	verified bool
	status   int // 0 if the app hung up
}

// become restarts the app. Whatever it will ever read of earlier connections is then among its arrivals.
func (a *simApp) become(state appState) {
	if a.server != nil {
		a.world.must(a.server.Shutdown(context.Background()))
	}
	if a.state, a.server = state, nil; state == down {
		return
	}
	var listener net.Listener
	testkit.Until(a.world, "the app's port, which a process being started holds for an instant", func() bool {
		listener, _ = net.Listen("tcp", a.address)
		return listener != nil
	})
	serving := make(chan struct{}) // until then, Shutdown would leave the listener open
	server := &http.Server{
		Handler:     http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { a.handle(w, r, state) }),
		BaseContext: func(net.Listener) context.Context { close(serving); return context.Background() },
	}
	server.SetKeepAlivesEnabled(false)
	go func() { _ = server.Serve(listener) }() // it ends with Shutdown
	<-serving
	a.server = server
}

func (a *simApp) handle(w http.ResponseWriter, r *http.Request, state appState) {
	body, err := io.ReadAll(r.Body)
	if err != nil { // fizztap was killed as it wrote
		return
	}
	_, password, _ := r.BasicAuth()
	i := slices.IndexFunc(a.world.targets, func(t *simTarget) bool {
		return t.app == a && t.path == r.URL.Path && t.password == password
	})
	if i < 0 {
		a.world.Errorf("a request for %s with the password %q is for no target", r.URL, password)
		return
	}
	got := simArrival{target: a.world.targets[i], header: r.Header, body: body, verified: a.verifies(r.Header, body)}
	switch {
	case state == hangingUp:
	case state == noRoute:
		got.status = http.StatusNotFound
	case !got.verified:
		got.status = http.StatusUnauthorized
	default:
		got.status = http.StatusOK
	}
	a.mu.Lock()
	a.arrivals = append(a.arrivals, got)
	onArrival := a.onArrival
	a.mu.Unlock()
	if onArrival != nil {
		onArrival()
	}
	if got.status == 0 {
		panic(http.ErrAbortHandler)
	}
	w.WriteHeader(got.status)
	_, _ = io.WriteString(w, got.target.label)
}

// verifies checks a request as a handler would. What --allow lets in must come as it came: unsigned.
func (a *simApp) verifies(header http.Header, body []byte) bool {
	if header.Get("X-Github-Event") != "" {
		return header.Get(simGitHub.signatureHeader) == ""
	}
	return slices.ContainsFunc(simSigners, func(s *simSender) bool {
		got, at := header.Get(s.signatureHeader), time.Now().Unix()
		_, _ = fmt.Sscanf(got, "t=%d", &at) // only Stripe's has a time
		isFresh := time.Since(time.Unix(at, 0)) < 5*time.Minute
		return isFresh && got == s.signature(cmp.Or(a.world.signWith, s.secret), body, at)
	})
}

func (a *simApp) takeArrivals() (arrivals []simArrival) {
	a.mu.Lock()
	defer a.mu.Unlock()
	arrivals, a.arrivals = a.arrivals, nil
	return arrivals
}

func (a *simApp) setOnArrival(do func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.onArrival = do
}

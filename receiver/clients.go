package receiver

import (
	"bytes"
	"context"
	"errors"
	"net"
	"net/http"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// phase is how far a connection's current request has come.
type phase int32

const (
	silent phase = iota // nothing of a request has arrived
	readingHeader
	readingBody
	working
)

// clients bounds the open connections, and sees the refusals that net/http
// makes before any handler runs.
type clients struct {
	limit    int
	turnAway func(why string)

	mu   sync.Mutex
	open map[*client]struct{}
}

func newClients(limit int, turnAway func(string)) *clients {
	return &clients{limit: limit, turnAway: turnAway, open: map[*client]struct{}{}}
}

type listener struct {
	net.Listener
	clients *clients
}

func (cs *clients) listener(l net.Listener) net.Listener { return listener{l, cs} }

// Accept makes room for a newcomer by closing the slowest connection.
// Making it wait instead would let idle connections shut senders out.
func (l listener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	c := &client{Conn: conn, clients: l.clients}
	c.rest()
	slowest := l.clients.add(c)
	if slowest != nil {
		if slowest.is(readingHeader) {
			l.clients.turnAway("a slow request, to make room: too many connections are open.")
		}
		_ = slowest.Close() // it is being given up on
	}
	return c, nil
}

func (cs *clients) add(c *client) (slowest *client) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if len(cs.open) >= cs.limit {
		slowest = c // if every other one is about to be answered
		for other := range cs.open {
			if !other.is(working) && other.since.Load() <= slowest.since.Load() {
				slowest = other
			}
		}
	}
	cs.open[c] = struct{}{}
	return slowest
}

// closeSilent spares Shutdown the five seconds that net/http gives a new connection to speak.
func (cs *clients) closeSilent() {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	for c := range cs.open {
		time.AfterFunc(100*time.Millisecond, func() {
			if c.is(silent) {
				_ = c.Close() // no request is on it
			}
		})
	}
}

type client struct {
	net.Conn
	clients     *clients
	phase       atomic.Int32
	since       atomic.Int64 // when it was opened or last answered
	writtenPath atomic.Pointer[string]
}

type clientKey struct{}

func withClient(ctx context.Context, c net.Conn) context.Context {
	return context.WithValue(ctx, clientKey{}, c)
}

func clientOf(req *http.Request) *client { return req.Context().Value(clientKey{}).(*client) }

func noteState(c net.Conn, state http.ConnState) {
	if state == http.StateIdle {
		c.(*client).rest()
	}
}

func (c *client) enter(p phase)   { c.phase.Store(int32(p)) }
func (c *client) is(p phase) bool { return phase(c.phase.Load()) == p }

func (c *client) rest() {
	c.enter(silent)
	c.since.Store(time.Now().UnixNano())
}

func (c *client) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if n > 0 && c.phase.CompareAndSwap(int32(silent), int32(readingHeader)) {
		written := hideStrayPercent(p[:n])
		if written != "" {
			c.writtenPath.Store(&written)
		}
	}
	if err != nil && errors.Is(err, os.ErrDeadlineExceeded) &&
		c.phase.CompareAndSwap(int32(readingHeader), int32(readingBody)) {
		c.clients.turnAway("a request that took too long to send its headers.")
	}
	return n, err
}

// Write sees an answer that no handler wrote, which is net/http refusing the request.
func (c *client) Write(p []byte) (int, error) {
	if c.is(readingHeader) {
		if bytes.HasPrefix(p, []byte("HTTP/1.1 431")) {
			c.clients.turnAway(headerTooLarge)
		} else {
			c.clients.turnAway("a request that is not valid HTTP. If its URL starts with https, use http or a tunnel.")
		}
	}
	return c.Conn.Write(p)
}

// CloseWrite lets net/http end a refused request without resetting the connection.
func (c *client) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}

func (c *client) Close() error {
	c.clients.mu.Lock()
	delete(c.clients.open, c)
	c.clients.mu.Unlock()
	return c.Conn.Close()
}

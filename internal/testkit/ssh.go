package testkit

import (
	"crypto/ed25519"
	"fmt"
	"net"
	"slices"
	"sync"
	"testing"

	"golang.org/x/crypto/ssh"
)

// SSH is a tunnel server. Every connection is given a new URL, and the newest
// connection gets the traffic.
type SSH struct {
	service  Service
	listener net.Listener
	entry    net.Listener
	workers  sync.WaitGroup

	mu       sync.Mutex
	options  SSHOptions
	conns    []*stallingConn
	current  *sshClient
	names    int // URLs given out
	logins   []Login
	stopping bool
}

// SSHOptions change how an SSH stand-in treats new connections.
type SSHOptions struct {
	HostKeys      []ssh.Signer  // none keeps those in use, at first one new ed25519 key
	RequireKey    ssh.PublicKey // the only login accepted
	RefuseForward string        // refuse to forward, and print this
	NameTaken     bool          // warn, as sish does, that the forward has a random name
	RefuseSession bool          // forward, but open no session
}

// Login is what one client showed the server.
type Login struct {
	User        string
	KeysOffered int
	Bind        string // host:port of the forward it asked for
}

// NewSSH starts a server that acts like service. It needs no user key.
func NewSSH(tb testing.TB, service Service) *SSH {
	tb.Helper()
	s := &SSH{service: service, listener: listen(tb), entry: listen(tb)}
	s.options.HostKeys = []ssh.Signer{NewKey(tb)}
	s.workers.Go(func() { s.accept(s.listener, s.serveClient) })
	s.workers.Go(func() { s.accept(s.entry, s.serveSender) })
	tb.Cleanup(s.Stop)
	return s
}

// NewKey makes an ed25519 key.
func NewKey(tb testing.TB) ssh.Signer {
	tb.Helper()
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		tb.Fatal(err)
	}
	signer, err := ssh.NewSignerFromKey(key)
	if err != nil {
		tb.Fatal(err)
	}
	return signer
}

// Addr is the server's host:port. "ssh://" and Addr make a tunnel kind.
func (s *SSH) Addr() string { return s.listener.Addr().String() }

// Entry is a loopback http URL that reaches the forwarded port. Send to it what
// the world would send to URL.
func (s *SSH) Entry() string { return "http://" + s.entry.Addr().String() }

// URL is the public URL announced last.
func (s *SSH) URL() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return "https://" + s.host()
}

// Logins lists the clients that finished or failed a login, oldest first.
func (s *SSH) Logins() []Login {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.logins)
}

// Set replaces the options.
func (s *SSH) Set(options SSHOptions) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if options.HostKeys == nil {
		options.HostKeys = s.options.HostKeys
	}
	s.options = options
}

// ChangeURL announces a new URL on the live connection, and returns it. Pinggy
// and Silent announce nothing.
func (s *SSH) ChangeURL() string {
	host := s.newHost()
	s.Say(s.service.announcement(host))
	return "https://" + host
}

// Say prints text on the live connection's session.
func (s *SSH) Say(text string) {
	if client := s.live(); client != nil {
		client.say(text)
	}
}

// Cut closes every open connection. New ones are still accepted.
func (s *SSH) Cut() {
	s.eachConn(func(c *stallingConn) { _ = c.Close() })
}

// Stall makes every open connection lose all data without closing, as a dead
// network does. New ones work.
func (s *SSH) Stall() {
	s.eachConn(func(c *stallingConn) { c.stalled.Store(true) })
}

// Stop ends the server before the test does, so that connecting is refused.
func (s *SSH) Stop() {
	s.mu.Lock()
	s.stopping = true
	s.mu.Unlock()
	_ = s.listener.Close()
	_ = s.entry.Close()
	s.Cut()
	s.workers.Wait()
}

func (s *SSH) accept(listener net.Listener, serve func(*stallingConn)) {
	for {
		raw, err := listener.Accept()
		if err != nil {
			return
		}
		conn := &stallingConn{Conn: raw}
		s.workers.Go(func() {
			defer conn.Close()
			if s.track(conn) {
				serve(conn)
			}
		})
	}
}

func (s *SSH) track(conn *stallingConn) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.conns = append(s.conns, conn)
	return !s.stopping
}

func (s *SSH) eachConn(do func(*stallingConn)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, conn := range s.conns {
		do(conn)
	}
}

func (s *SSH) live() *sshClient {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current
}

func (s *SSH) newHost() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.names++
	return s.host()
}

func (s *SSH) host() string { return fmt.Sprintf("t%d.tunnel.test", s.names) }

func listen(tb testing.TB) net.Listener {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	return listener
}

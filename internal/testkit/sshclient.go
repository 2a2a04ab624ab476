package testkit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"

	"golang.org/x/crypto/ssh"
)

// sshClient is one logged-in connection.
type sshClient struct {
	conn    ssh.Conn
	options SSHOptions
	login   int // index in SSH.logins
	bind    bind

	mu      sync.Mutex
	session ssh.Channel
}

type bind struct {
	Address string
	Port    uint32
}

func (s *SSH) serveClient(raw *stallingConn) {
	s.mu.Lock()
	options := s.options
	s.mu.Unlock()
	var login Login
	conn, channels, requests, err := ssh.NewServerConn(raw, s.serverConfig(options, &login))
	s.mu.Lock()
	client := &sshClient{conn: conn, options: options, login: len(s.logins)}
	s.logins = append(s.logins, login)
	s.mu.Unlock()
	if err != nil {
		return
	}
	s.workers.Go(func() {
		for channel := range channels {
			s.workers.Go(func() { client.serveSession(channel) })
		}
	})
	for request := range requests {
		if request.Type == "tcpip-forward" {
			s.forward(client, request)
		} else {
			_ = request.Reply(false, nil)
		}
	}
}

// serverConfig always invites keys, so that a test can see whether any were offered.
func (s *SSH) serverConfig(options SSHOptions, login *Login) *ssh.ServerConfig {
	config := &ssh.ServerConfig{
		AuthLogCallback: func(meta ssh.ConnMetadata, _ string, _ error) { login.User = meta.User() },
		PublicKeyCallback: func(_ ssh.ConnMetadata, key ssh.PublicKey) (*ssh.Permissions, error) {
			login.KeysOffered++
			if options.RequireKey == nil || !bytes.Equal(key.Marshal(), options.RequireKey.Marshal()) {
				return nil, errors.New("unknown key")
			}
			return nil, nil
		},
	}
	for _, key := range options.HostKeys {
		config.AddHostKey(key)
	}
	switch {
	case options.RequireKey != nil:
	case s.service == Pinggy:
		config.PasswordCallback = func(ssh.ConnMetadata, []byte) (*ssh.Permissions, error) { return nil, nil }
	case s.service == Serveo:
		config.KeyboardInteractiveCallback = func(
			_ ssh.ConnMetadata, ask ssh.KeyboardInteractiveChallenge,
		) (*ssh.Permissions, error) {
			_, err := ask("", "", nil, nil)
			return nil, err
		}
	default:
		config.NoClientAuth = true
	}
	return config
}

func (s *SSH) forward(client *sshClient, request *ssh.Request) {
	err := ssh.Unmarshal(request.Payload, &client.bind)
	s.mu.Lock()
	s.logins[client.login].Bind = fmt.Sprintf("%s:%d", client.bind.Address, client.bind.Port)
	granted := err == nil && client.options.RefuseForward == ""
	if granted {
		s.current = client
	}
	s.mu.Unlock()
	if !granted {
		client.say(client.options.RefuseForward + "\r\n")
		_ = request.Reply(false, nil)
		return
	}
	host := s.newHost()
	if client.options.NameTaken {
		client.say(fmt.Sprintf("The subdomain \x1b[31m%s.tunnel.test\x1b[0m is unavailable. "+
			"Assigning a random subdomain.\r\n", client.bind.Address))
	}
	_ = request.Reply(true, ssh.Marshal(struct{ Port uint32 }{max(client.bind.Port, 1)}))
	client.say(s.service.banner(host))
}

// serveSession is as strict as the services: it answers only a shell request,
// and hangs up when stdin ends or a second session is opened.
func (c *sshClient) serveSession(request ssh.NewChannel) {
	if request.ChannelType() != "session" || c.options.RefuseSession {
		_ = request.Reject(ssh.Prohibited, "no session here")
		return
	}
	defer c.conn.Close()
	channel, requests, err := request.Accept()
	if err != nil || !c.setSession(channel) {
		return
	}
	go func() {
		for request := range requests {
			if request.Type == "shell" {
				_ = request.Reply(true, nil)
			}
		}
	}()
	_, _ = io.Copy(io.Discard, channel)
}

func (c *sshClient) setSession(channel ssh.Channel) (first bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	first = c.session == nil
	c.session = channel
	return first
}

func (c *sshClient) say(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.session != nil {
		_, _ = io.WriteString(c.session, text)
	}
}

// serveSender carries one connection from Entry to the client. Like sish, it
// gives a name as the origin, where the protocol has an IP address.
func (s *SSH) serveSender(sender *stallingConn) {
	client := s.live()
	if client == nil {
		return
	}
	channel, requests, err := client.conn.OpenChannel("forwarded-tcpip",
		append(ssh.Marshal(client.bind), ssh.Marshal(bind{Address: "localhost"})...))
	if err != nil {
		return
	}
	defer channel.Close()
	go ssh.DiscardRequests(requests)
	s.workers.Go(func() {
		_, _ = io.Copy(channel, sender)
		_ = channel.CloseWrite()
	})
	_, _ = io.Copy(sender, channel)
}

// stallingConn drops whatever is read or written once it is stalled.
type stallingConn struct {
	net.Conn
	stalled atomic.Bool
}

func (c *stallingConn) Read(p []byte) (int, error) {
	for {
		if n, err := c.Conn.Read(p); err != nil || !c.stalled.Load() {
			return n, err
		}
	}
}

func (c *stallingConn) Write(p []byte) (int, error) {
	if c.stalled.Load() {
		return len(p), nil
	}
	return c.Conn.Write(p)
}

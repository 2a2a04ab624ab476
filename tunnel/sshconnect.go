package tunnel

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"
)

// dial is a variable so that this package's tests can confine it to loopback.
var dial = (&net.Dialer{Timeout: 10 * time.Second}).DialContext

// connect logs in. The connection is closed when ctx ends.
func (s sshServer) connect(ctx context.Context, a *attempt) (*ssh.Client, error) {
	hostKeys, err := loadHostKeys(s.address, a.config.KnownHosts)
	if err != nil {
		return nil, err
	}
	conn, err := dial(ctx, "tcp", s.address)
	if err != nil {
		return nil, fmt.Errorf("cannot reach %s (%w): check the network, and that the server is up",
			a.kind.name, err)
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })

	keys := &userKeys{}
	defer keys.close()
	config := &ssh.ClientConfig{
		User:              cmp.Or(s.user, localUser()),
		Auth:              anonymousLogins,
		HostKeyCallback:   hostKeys.verify,
		HostKeyAlgorithms: hostKeys.algorithms(),
	}
	if !s.public {
		config.Auth = append([]ssh.AuthMethod{keys.login(ctx)}, anonymousLogins...)
	}
	client, channels, requests, err := ssh.NewClientConn(watchedConn{conn, a.timing.silence}, s.address, config)
	note, refusal := hostKeys.outcome()
	if note != "" {
		a.note(note)
	}
	if err != nil {
		return nil, cmp.Or(refusal, s.explainHandshake(a.kind.name, err, keys))
	}
	return ssh.NewClient(client, channels, requests), nil
}

func (s sshServer) explainHandshake(name string, err error, keys *userKeys) error {
	// The library gives these no type.
	text := strings.TrimPrefix(err.Error(), "ssh: handshake failed: ")
	denied := strings.Contains(text, "unable to authenticate") ||
		strings.Contains(strings.ToLower(text), "too many authentication")
	switch {
	case !denied:
		return fmt.Errorf("the SSH handshake with %s failed (%s): check the address and the network",
			name, quote(text))
	case s.public:
		return fmt.Errorf("%s refused a login without an account: try another --tunnel", name)
	default:
		// Repeating a refused login gets an address banned.
		return finalError{fmt.Errorf("%s refused the login: %s", name, keys.advice())}
	}
}

// watchedConn fails a read after a silence. Counting any byte as a sign of life
// spares a slow link on which a probe's answer queues behind a large body.
type watchedConn struct {
	net.Conn
	silence time.Duration
}

func (c watchedConn) Read(p []byte) (int, error) {
	if err := c.SetReadDeadline(time.Now().Add(c.silence)); err != nil {
		return 0, err
	}
	return c.Conn.Read(p)
}

// keepAlive makes an idle server say something. A refusal is as good as a yes.
func keepAlive(ctx context.Context, client *ssh.Client, every time.Duration) {
	for sleep(ctx, every) {
		if _, _, err := client.SendRequest("keepalive@openssh.com", true, nil); err != nil {
			return
		}
	}
}

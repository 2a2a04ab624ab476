package tunnel

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"
)

// sshServer is a server that forwards a remote port to us.
type sshServer struct {
	address string
	user    string // empty for the local user's name
	bind    bind
	banner  banner
	public  bool // a service open to all, which never sees the user's keys
}

// bind is the payload of a tcpip-forward request.
type bind struct {
	Address string
	Port    uint32
}

// httpBind asks a tunnel service for an HTTP tunnel under any name.
var httpBind = bind{Address: "localhost", Port: 80}

// sshLink is one live connection to an sshServer.
type sshLink struct {
	sshServer
	attempt  *attempt
	client   *ssh.Client
	lines    chan string   // what the session prints; closed when it ends
	closed   chan struct{} // closed when the connection has ended
	lastLine string
}

// serve avoids ssh.Client.Listen, which rejects the channels that sish opens
// because their origin is not an IP address.
func (s sshServer) serve(ctx context.Context, a *attempt) error {
	ctx, cancel := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	client, err := s.connect(ctx, a)
	if err != nil {
		return err
	}
	defer client.Close()
	l := &sshLink{sshServer: s, attempt: a, client: client, lines: make(chan string), closed: make(chan struct{})}
	channels := client.HandleChannelOpen("forwarded-tcpip")
	workers.Go(func() { carry(ctx, channels, a.config.Local) })
	workers.Go(func() { keepAlive(ctx, client, a.timing.keepalive) })
	workers.Go(func() { _ = client.Wait(); close(l.closed) })
	printing := l.startShell(ctx)
	workers.Go(func() { printing(); close(l.lines) })

	granted, _, err := client.SendRequest("tcpip-forward", true, ssh.Marshal(s.bind))
	if err != nil || !granted {
		l.awaitExplanation()
		return l.refused(err)
	}
	return l.follow()
}

// startShell opens the session on which services print their URL, and returns
// a function that waits for its end. A server may refuse it and still forward.
func (l *sshLink) startShell(ctx context.Context) (wait func()) {
	session, err := l.client.NewSession()
	if err != nil {
		return func() {}
	}
	stdout, stderr := &lineWriter{ctx: ctx, lines: l.lines}, &lineWriter{ctx: ctx, lines: l.lines}
	session.Stdout, session.Stderr = stdout, stderr
	// Services end the tunnel when stdin ends, and sish answers neither a pty
	// request nor a command.
	if _, err := session.StdinPipe(); err != nil || session.Shell() != nil {
		return func() {}
	}
	return func() {
		_ = session.Wait() // an exit status says less than the last line does
		stdout.flush()
		stderr.flush()
	}
}

// follow reports each URL the server announces, until the tunnel ends.
func (l *sshLink) follow() error {
	a := l.attempt
	var silent, settled <-chan time.Time
	needsSession := l.public || a.config.PublicURL == ""
	switch {
	case a.config.PublicURL != "" && l.public:
		a.up(a.config.PublicURL)
	case a.config.PublicURL != "":
		settled = time.After(a.timing.objection)
	case !l.public:
		silent = time.After(a.timing.banner)
	}
	for lines := l.lines; ; {
		select {
		case line, open := <-lines:
			switch {
			case !open && needsSession:
				return l.ended()
			case !open:
				lines = nil
			case unavailableLine.MatchString(line):
				if err := l.gotRandomName(line); err != nil {
					return err
				}
			case !l.banner.read(line):
				l.lastLine = line
			case isSecure(l.banner.url):
				silent, settled = nil, nil
				a.up(l.banner.url)
			default: // sish prints the http URL first, then its https twin if it has one
				silent, settled = nil, time.After(a.timing.nextLine)
			}
		case <-settled:
			a.up(l.banner.url)
		case <-silent:
			a.down(a.kind.name + " forwards the port but prints no URL: pass its address as --public-url")
		case <-l.closed:
			l.awaitExplanation()
			return l.ended()
		}
	}
}

// gotRandomName handles sish's warning that it granted the forward under another name.
// The name may be held by our own dead connection, so a later attempt can still get it.
func (l *sshLink) gotRandomName(line string) error {
	a := l.attempt
	wanted := quote(unavailableLine.FindStringSubmatch(line)[1])
	const causes = "it is in use, perhaps by a connection that has just dropped, or the server gives only random names"
	switch {
	case a.config.PublicURL != "":
		return fmt.Errorf("%s says that %s is unavailable and gave a random one, so %s would not reach fizztap: %s; "+
			"ask for another, or leave out --public-url to use the random one",
			a.kind.name, wanted, a.config.PublicURL, causes)
	case l.bind != httpBind && a.url == "":
		a.note(fmt.Sprintf("%s says that %s is unavailable and gave a random one: %s", a.kind.name, wanted, causes))
	}
	return nil
}

// awaitExplanation waits briefly for the server to print why it refused, which arrives on another channel.
func (l *sshLink) awaitExplanation() {
	timeout := time.After(l.attempt.timing.nextLine)
	for {
		select {
		case line, open := <-l.lines:
			if !open {
				return
			}
			l.lastLine = line
		case <-timeout:
			return
		}
	}
}

func (l *sshLink) refused(err error) error {
	if err != nil {
		return l.ended()
	}
	advice := "try another --tunnel"
	if !l.public {
		advice = "it may be taken or not allowed, so name another port or subdomain, as in " +
			l.attempt.kind.name + "/8080"
	}
	return fmt.Errorf("%s refused to forward %s:%d%s: %s",
		l.attempt.kind.name, l.bind.Address, l.bind.Port, saying(l.lastLine), advice)
}

func (l *sshLink) ended() error {
	a := l.attempt
	_ = l.client.Close()
	switch {
	case errors.Is(l.client.Wait(), os.ErrDeadlineExceeded):
		return fmt.Errorf("%s stopped answering: reconnecting; check the network if this lasts", a.kind.name)
	case a.url != "":
		return fmt.Errorf("%s closed the connection: reconnecting", a.kind.name)
	case l.public:
		return fmt.Errorf("%s hung up without giving a URL%s: try another --tunnel",
			a.kind.name, saying(l.lastLine))
	default:
		return fmt.Errorf("%s hung up without giving a URL%s: if it never prints one, pass --public-url",
			a.kind.name, saying(l.lastLine))
	}
}

// Package tunnel gives a local HTTP server a public URL, over SSH in process or
// through an installed tunnel program, and keeps that URL alive.
package tunnel

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"time"
)

// Config says which tunnel to open, and to where.
type Config struct {
	// Kind is one of Kinds; ngrok:DOMAIN, for a domain that the account has reserved; or
	// ssh://[user@]host[:port][/bind], where bind is a subdomain, a remote port or address:port.
	Kind string
	// Local is the receiver's host:port.
	Local string
	// PublicURL is for a server that prints no URL. It wins over a printed one,
	// but the tunnel stays down while the server says that the name is taken.
	PublicURL string
	// KnownHosts is the file in which new host keys are remembered. It and its
	// folder are created, for the user alone, when first needed. Without it
	// only servers listed in ~/.ssh/known_hosts are accepted.
	KnownHosts string
}

// State is the condition a tunnel is in.
type State string

// The states of a tunnel.
const (
	Connecting State = "connecting"
	Up         State = "up"
	Down       State = "down"
)

// Status is one report from a running tunnel. Reason and Note may quote a
// server or a program, so escape them before they reach a terminal.
type Status struct {
	State State
	// Kind is the kind in use: for auto, the one it took, or "auto" when all
	// failed. An ssh:// kind is given without its user and bind, and ngrok without its domain.
	Kind string
	// URL is set when Up. It can differ from one report to the next.
	URL string
	// Reason is set when Down: the cause and what to do.
	Reason string
	// Note is said once, such as a new host key's fingerprint.
	Note string
	// Final means Down for good: retrying cannot help, and Run returns.
	Final bool
}

// Tunnel is a validated Config, ready to Run.
type Tunnel struct {
	config Config
	kinds  []kind // in the order they are tried
	timing timing

	localhostRunAddress string
	pinggyAddress       string
}

type timing struct {
	connect   time.Duration // from the start of an attempt to its URL
	keepalive time.Duration // between probes of an SSH server
	silence   time.Duration // without a byte from the server, after which it is dead
	banner    time.Duration // for a user's own server to print a URL
	objection time.Duration // for a user's own server to say that PublicURL's name is taken
	nextLine  time.Duration // for a line that belongs with the last one
	stop      time.Duration // for a child to obey an interrupt
	minPause  time.Duration // the first back-off
	maxPause  time.Duration
	stable    time.Duration // an attempt that was up and lasted this long resets the back-off
}

var defaultTiming = timing{
	connect:   30 * time.Second,
	keepalive: 10 * time.Second,
	silence:   25 * time.Second,
	banner:    5 * time.Second,
	objection: time.Second,
	nextLine:  300 * time.Millisecond,
	stop:      3 * time.Second,
	minPause:  time.Second,
	maxPause:  30 * time.Second,
	stable:    time.Minute,
}

// Kinds lists the kinds that have a name. An ssh:// address and ngrok:DOMAIN are kinds too.
func Kinds() []string {
	names := []string{auto}
	for _, k := range namedKinds {
		names = append(names, k.name)
	}
	return names
}

// New validates c. It uses neither the network nor the disk.
func New(c Config) (*Tunnel, error) {
	kinds, err := parseKind(c.Kind)
	if err != nil {
		return nil, err
	}
	if c.Local, err = reachable(c.Local); err != nil {
		return nil, err
	}
	if c.PublicURL != "" && !isPlainURL(c.PublicURL) {
		return nil, errors.New("the public URL is not a plain http or https URL: " +
			"write it like https://hooks.example.com")
	}
	return &Tunnel{
		config:              c,
		kinds:               kinds,
		timing:              defaultTiming,
		localhostRunAddress: "localhost.run:22",
		pinggyAddress:       "free.pinggy.io:443",
	}, nil
}

// reachable turns the address a server listens on into one that can be dialled.
func reachable(local string) (string, error) {
	host, port, err := net.SplitHostPort(local)
	if number, ok := parsePort(port); err != nil || !ok || number == 0 || strings.HasPrefix(host, "-") {
		return "", fmt.Errorf("the tunnel's local address %q is not host:port: write it like 127.0.0.1:4747", local)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

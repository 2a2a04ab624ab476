// Package forward sends requests to the user's app: forwards, replays and relays.
// It also writes a request as a curl command.
package forward

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fizztap/fizztap/internal/forward/loopback"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Target is where requests go. Nothing in a request can change its host.
type Target struct {
	url     url.URL
	name    string
	options Options
}

// ParseTarget reads a URL. The scheme may be left out, and a bare port means localhost.
func ParseTarget(text string) (Target, error) {
	text = strings.TrimSpace(text)
	port, _, _ := strings.Cut(strings.TrimPrefix(text, ":"), "/")
	if port != "" && strings.Trim(port, "0123456789") == "" {
		text = "localhost:" + strings.TrimPrefix(text, ":")
	}
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	// The errors do not quote the URL, which may hold a password.
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" {
		return Target{}, errors.New("that is not an http or https URL: " +
			"write one such as http://localhost:3000/webhooks")
	}
	t := Target{url: *u}
	if port, err := strconv.ParseUint(t.port(), 10, 16); err != nil || port == 0 {
		return Target{}, errors.New("the URL's port must be from 1 to 65535")
	}
	t.url.Fragment = ""
	return t.With(Options{}), nil
}

// With returns the target with options for all that is sent to it.
func (t Target) With(o Options) Target {
	u := t.url
	u.User = nil
	t.options, t.name = o, secret.Hide(u.String(), o.secrets())
	return t
}

// String returns the URL without any user name, password or known secret. History knows the target by it.
func (t Target) String() string { return t.name }

// Hide takes the known secrets out of text.
func (t Target) Hide(text string) string { return secret.Hide(text, t.options.secrets()) }

// HasPath reports whether the target decides the path, which otherwise the incoming request does.
func (t Target) HasPath() bool { return t.url.Path != "" }

// HasLogin reports whether the URL holds a user name or a password.
func (t Target) HasLogin() bool { return t.url.User != nil }

// Short returns the URL as a header shows it.
func (t Target) Short() string { return strings.TrimPrefix(t.String(), "http://") }

func (t Target) port() string {
	switch {
	case t.url.Port() != "":
		return t.url.Port()
	case t.url.Scheme == "https":
		return "443"
	}
	return "80"
}

// IsLoopback goes by the name alone, and asks no DNS server.
func (t Target) IsLoopback() bool { return loopback.Is(t.url.Hostname()) }

// Reaches reports whether the target is the monitor that listens on an address, or its public URL.
func (t Target) Reaches(listen netip.AddrPort, publicURL string) bool {
	public, err := ParseTarget(publicURL)
	if err == nil && strings.EqualFold(public.url.Hostname(), t.url.Hostname()) && public.port() == t.port() {
		return true
	}
	if port, _ := strconv.Atoi(t.port()); port != int(listen.Port()) {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	addrs, _ := loopback.Lookup(ctx, t.url.Hostname()) // a name that is unknown is not ours
	return slices.ContainsFunc(addrs, func(addr netip.Addr) bool {
		addr, own := addr.Unmap(), listen.Addr().Unmap()
		return addr == own || addr.IsUnspecified() && own.IsLoopback() || own.IsUnspecified() && isLocal(addr)
	})
}

func isLocal(addr netip.Addr) bool {
	interfaces, _ := net.InterfaceAddrs() // loopback is known without them
	return addr.IsLoopback() || addr.IsUnspecified() || slices.ContainsFunc(interfaces, func(a net.Addr) bool {
		prefix, err := netip.ParsePrefix(a.String())
		return err == nil && prefix.Addr() == addr
	})
}

// requestPath is the target's path, or else the incoming one as it was written.
// The incoming query follows the target's.
func (t Target) requestPath(incoming string) string {
	path, query, hasQuery := strings.Cut(incoming, "?")
	if t.HasPath() {
		path = t.url.EscapedPath()
	}
	switch own := t.url.RawQuery; {
	case own != "" && query != "":
		return path + "?" + own + "&" + query
	case own != "" || hasQuery:
		return path + "?" + own + query
	}
	return path
}

func (t Target) origin() string { return t.url.Scheme + "://" + t.url.Host }

// Route is a target and the deliveries that it gets.
type Route struct {
	Target Target
	Query  filter.Query
}

// ParseRoute reads "URL [QUERY]".
func ParseRoute(text string) (r Route, err error) {
	address, query := strings.TrimSpace(text), ""
	if i := strings.IndexFunc(address, unicode.IsSpace); i >= 0 {
		address, query = address[:i], address[i:]
	}
	if r.Target, err = ParseTarget(address); err != nil {
		return r, err
	}
	if r.Query, err = filter.Parse(query); err != nil {
		return r, fmt.Errorf("the filter for %s: %w", r.Target.origin(), err)
	}
	return r, nil
}

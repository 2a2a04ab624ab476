// Package loopback knows which names mean this machine. Every name under
// .localhost does (RFC 6761), although most resolvers know only localhost itself.
package loopback

import (
	"context"
	"net"
	"net/netip"
	"strings"
	"time"
)

var addresses = []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1}), netip.IPv6Loopback()}

// IsName reports whether a host is localhost, or a name under it.
func IsName(host string) bool {
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	return host == "localhost" || strings.HasSuffix(host, ".localhost")
}

// Is reports whether a host is this machine. It goes by the name alone, and asks no DNS server.
func Is(host string) bool {
	addr, err := netip.ParseAddr(host)
	return IsName(host) || err == nil && (addr.IsLoopback() || addr.IsUnspecified())
}

// Lookup returns the addresses that Dial would try for a host.
func Lookup(ctx context.Context, host string) ([]netip.Addr, error) {
	if IsName(host) {
		return addresses, nil
	}
	return net.DefaultResolver.LookupNetIP(ctx, "ip", host)
}

// Dial is an http.Transport's DialContext. For a name under .localhost it tries
// IPv4 and then IPv6, since a development server often listens on only one.
func Dial(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: 5 * time.Second}
	host, port, err := net.SplitHostPort(address)
	if err != nil || !IsName(host) {
		return dialer.DialContext(ctx, network, address)
	}
	var first error // a machine without IPv6 gives a second error that explains nothing
	for _, addr := range addresses {
		conn, err := dialer.DialContext(ctx, network, net.JoinHostPort(addr.String(), port))
		if err == nil {
			return conn, nil
		}
		if first == nil {
			first = err
		}
	}
	return nil, first
}

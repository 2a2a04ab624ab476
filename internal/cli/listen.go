package cli

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"syscall"
)

const (
	loopback       = "127.0.0.1"
	defaultAddress = loopback + ":4747"
)

// listenAddress fills in the host. With none it is loopback, so that nothing is exposed by accident.
func listenAddress(text string) (string, error) {
	if !strings.Contains(text, ":") {
		text = ":" + text
	}
	host, port, err := net.SplitHostPort(text)
	if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
		return "", fmt.Errorf("--listen %s is no address: write a port from 0 to 65535, or HOST:PORT", strings.TrimPrefix(text, ":"))
	}
	if host == "" {
		host = loopback
	}
	return net.JoinHostPort(host, port), nil
}

// listen opens the port. The demo, given none, takes any that is free, so that it runs beside a real monitor.
func listen(address string, demo bool) (net.Listener, error) {
	chosen := address != ""
	if !chosen {
		address = defaultAddress
	}
	l, err := net.Listen("tcp", address)
	if err != nil && demo && !chosen {
		l, err = net.Listen("tcp", loopback+":0")
	}
	_, portText, _ := net.SplitHostPort(address)
	port, _ := strconv.Atoi(portText)
	const inUseOnWindows = syscall.Errno(10048)
	switch {
	case err == nil:
		return l, nil
	case errors.Is(err, syscall.EADDRINUSE), errors.Is(err, inUseOnWindows):
		return nil, fmt.Errorf("port %d is in use: pass --listen %d", port, freePortAfter(port))
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("port %d needs more privileges: pass --listen with a port above 1023", port)
	}
	return nil, fmt.Errorf("%w: pass --listen with one of this machine's addresses", err)
}

// freePortAfter falls back on 0, which picks one.
func freePortAfter(port int) int {
	for next := port + 1; next <= port+20; next++ {
		if l, err := net.Listen("tcp", net.JoinHostPort(loopback, strconv.Itoa(next))); err == nil {
			l.Close()
			return next
		}
	}
	return 0
}

// reachable is the address to dial for a listener, which may be listening on every interface.
func reachable(listening netip.AddrPort) string {
	if listening.Addr().IsUnspecified() {
		return net.JoinHostPort(loopback, strconv.Itoa(int(listening.Port())))
	}
	return netip.AddrPortFrom(listening.Addr().Unmap(), listening.Port()).String()
}

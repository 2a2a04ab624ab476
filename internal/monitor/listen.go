package monitor

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/forward/loopback"
)

const ipv4Loopback = "127.0.0.1"

// DefaultAddress is where a monitor listens unless it is told otherwise.
const DefaultAddress = ipv4Loopback + ":4747"

// ListenAddress fills in the host. With none it is loopback, so that nothing is exposed by accident.
func ListenAddress(text string) (string, error) {
	if !strings.Contains(text, ":") {
		text = ":" + text
	}
	host, port, err := net.SplitHostPort(text)
	if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
		return "", fmt.Errorf("--listen %s is no address: write a port from 0 to 65535, or HOST:PORT",
			strings.TrimPrefix(text, ":"))
	}
	if host == "" {
		host = ipv4Loopback
	}
	return net.JoinHostPort(host, port), nil
}

func (m *Monitor) listen(context.Context) error {
	address := m.config.Listen
	// A client that is given the name localhost may try only one of its addresses.
	host, port, _ := net.SplitHostPort(address)
	bothProtocols := loopback.IsName(host)
	if bothProtocols {
		address = net.JoinHostPort(ipv4Loopback, port)
	}
	l, err := openPort(address, m.config.Demo)
	if err != nil {
		return err
	}
	m.listeners = []net.Listener{l}
	m.closes.add(func() {
		for _, l := range m.listeners {
			l.Close()
		}
	})
	if bothProtocols {
		second, err := openPort(netip.AddrPortFrom(netip.IPv6Loopback(), addressOf(l).Port()).String(), false)
		if errors.Is(err, errPortInUse) { // any other failure means that the machine has no IPv6
			return err
		} else if err == nil {
			m.listeners = append(m.listeners, second)
		}
	}
	if m.Address, err = forward.ParseTarget(reachable(l)); err != nil {
		return err
	}
	m.public = &publicAddress{config: m.config, local: reachable(l), parts: m.parts}
	return m.History.SetAddress(reachable(l))
}

var errPortInUse = errors.New("is in use")

// openPort opens one address. The demo, given none, takes any that is free, so that it runs beside a real monitor.
func openPort(address string, demo bool) (net.Listener, error) {
	chosen := address != ""
	if !chosen {
		address = DefaultAddress
	}
	l, err := net.Listen("tcp", address)
	if err != nil && demo && !chosen {
		l, err = net.Listen("tcp", ipv4Loopback+":0")
	}
	_, portText, _ := net.SplitHostPort(address)
	port, _ := strconv.Atoi(portText)
	const inUseOnWindows = syscall.Errno(10048)
	switch {
	case err == nil:
		return l, nil
	case errors.Is(err, syscall.EADDRINUSE), errors.Is(err, inUseOnWindows):
		return nil, fmt.Errorf("port %d %w: pass --listen %d", port, errPortInUse, freePortAfter(port))
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("port %d needs more privileges: pass --listen with a port above 1023", port)
	}
	return nil, fmt.Errorf("%w: pass --listen with one of this machine's addresses", err)
}

// freePortAfter falls back on 0, which picks one.
func freePortAfter(port int) int {
	for next := port + 1; next <= port+20; next++ {
		if l, err := net.Listen("tcp", net.JoinHostPort(ipv4Loopback, strconv.Itoa(next))); err == nil {
			l.Close()
			return next
		}
	}
	return 0
}

// reachable is the address to dial for a listener, which may be listening on every interface.
func reachable(l net.Listener) string {
	listening := addressOf(l)
	if listening.Addr().IsUnspecified() {
		return net.JoinHostPort(ipv4Loopback, strconv.Itoa(int(listening.Port())))
	}
	return netip.AddrPortFrom(listening.Addr().Unmap(), listening.Port()).String()
}

func addressOf(l net.Listener) netip.AddrPort { return l.Addr().(*net.TCPAddr).AddrPort() }

package tunnel

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os/user"
	"regexp"
	"slices"
	"strings"
)

const ownServerForm = "ssh://[user@]host[:port][/bind]"

var (
	// The lines of sish, serveo and localhost.run.
	ownServerLine = regexp.MustCompile(
		`^(?:HTTPS?:|Forwarding HTTP traffic from|\S+ tunneled with tls termination,) +(\S+)$`)
	hostName = regexp.MustCompile(`^\w([\w.-]*\w)?\.?$`)

	// These services are never offered the user's keys, even when they are given as ssh://HOST.
	publicDomains = []string{"localhost.run", "pinggy.io", "serveo.net"}
)

// parseOwnServer reads an ssh:// kind. Its errors never quote the login, which
// can be a password or a service's token.
func parseOwnServer(text string) (sshServer, error) {
	u, err := url.Parse(text)
	if err != nil || !isHost(u.Hostname()) || u.RawQuery != "" || u.Fragment != "" {
		return sshServer{}, errors.New("cannot read the tunnel's SSH address: write it as " + ownServerForm)
	}
	if _, has := u.User.Password(); has {
		return sshServer{}, errors.New("the tunnel's SSH address holds a password: " +
			"remove it, and log in with ssh-agent or a key in ~/.ssh")
	}
	port := cmp.Or(u.Port(), "22")
	if number, ok := parsePort(port); !ok || number == 0 {
		return sshServer{}, errors.New("the tunnel's SSH port is out of range: use 1 to 65535")
	}
	forward, err := parseBind(strings.Trim(u.Path, "/"))
	if err != nil {
		return sshServer{}, err
	}
	host := strings.ToLower(u.Hostname())
	return sshServer{
		address: net.JoinHostPort(host, port),
		user:    u.User.Username(),
		bind:    forward,
		banner:  banner{announcement: ownServerLine, bareURL: true},
		public:  isPublicService(host),
	}, nil
}

func parseBind(text string) (bind, error) {
	if text == "" {
		return httpBind, nil
	}
	host, port, err := net.SplitHostPort(text)
	switch {
	case strings.Trim(text, "0123456789") == "":
		host, port = "localhost", text
	case err != nil:
		host, port = text, "80"
	}
	number, ok := parsePort(port)
	if !ok || !isHost(host) {
		return bind{}, fmt.Errorf("cannot read what follows the host in %s: "+
			"use a subdomain, a port or address:port", ownServerForm)
	}
	return bind{Address: host, Port: number}, nil
}

func isHost(text string) bool {
	return hostName.MatchString(text) || net.ParseIP(text) != nil
}

func isPublicService(host string) bool {
	host = "." + strings.TrimSuffix(host, ".")
	return slices.ContainsFunc(publicDomains, func(domain string) bool { return strings.HasSuffix(host, "."+domain) })
}

// localUser is the login that ssh itself would use.
func localUser() string {
	current, err := user.Current()
	if err != nil {
		return "fizztap"
	}
	// Windows puts the domain first.
	return current.Username[strings.LastIndex(current.Username, `\`)+1:]
}

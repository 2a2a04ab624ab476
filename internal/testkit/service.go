// Package testkit holds the stand-ins that tests use for the outside world:
// Fizzy's events and API, tunnel services, and the user's app. Its servers are
// on loopback and stop when their test ends. The URLs that they announce are
// under the reserved .test domain and lead nowhere.
package testkit

import "fmt"

// Service is the SSH server that an SSH stand-in imitates.
type Service string

// The services, each with its own login and banner.
const (
	// LocalhostRun needs no login, surrounds its URL with other links, and names a new URL the same way.
	LocalhostRun Service = "localhost.run"
	// Pinggy takes any password, and prints its URL bare, between http twins and a second name.
	Pinggy Service = "pinggy"
	// Sish prints a console link with ConsoleToken, then an http URL, then an https one.
	Sish Service = "sish"
	// Serveo takes a keyboard-interactive login.
	Serveo Service = "serveo"
	// Silent forwards a port and prints no URL, as plain OpenSSH does.
	Silent Service = "silent"
)

// ConsoleToken is the secret in Sish's console link.
const ConsoleToken = "c0nsole-t0ken"

// banner is what the service prints once it forwards host.
func (s Service) banner(host string) string {
	switch s {
	case LocalhostRun:
		return "Manage domains at https://admin.localhost.run/\r\nhttps://localhost.run/docs/\r\n\r\n" +
			s.announcement(host) +
			"see https://localhost.run/docs/forever-free/ for a lasting name\r\n" +
			"\x1b[7m  \x1b[0m  \x1b[7m    \x1b[0m\r\n"
	case Pinggy:
		return "This tunnel lasts an hour. More at https://dashboard.pinggy.io\nhttps://dashboard.pinggy.io\n" +
			fmt.Sprintf("http://%[1]s\nhttp://second.%[1]s\nhttps://%[1]s\nhttps://second.%[1]s\n", host)
	case Sish:
		console := fmt.Sprintf("https://%s/_sish/console?x-authorization=%s", host, ConsoleToken)
		return "Service console can be accessed here: " + console + "\r\n" +
			s.announcement(host)
	case Serveo:
		return "Reserve a name at https://console.serveo.net\r\n" + s.announcement(host)
	default:
		return "Welcome. Read the rules:\n   https://rules.example.test\nhttps://example.test/rules\n"
	}
}

// announcement is empty for a service that cannot name a new URL.
func (s Service) announcement(host string) string {
	switch s {
	case LocalhostRun:
		return fmt.Sprintf("%[1]s tunneled with tls termination, https://%[1]s\r\r\n", host)
	case Sish:
		return fmt.Sprintf("\x1b[44mHTTP\x1b[0m: http://%[1]s:8080\r\n\x1b[44mHTTPS\x1b[0m: https://%[1]s\r\n", host)
	case Serveo:
		return fmt.Sprintf("\x1b[32mForwarding HTTP traffic from https://%s\r\n\x1b[0m", host)
	default:
		return ""
	}
}

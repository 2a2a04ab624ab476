package tunnel

import (
	"regexp"
	"strings"
)

// A URL with an indent or a path is a link in a message of the day.
var bareURLLine = regexp.MustCompile(`^(https://[^\s/]+)/?$`)

// sish prints this when it does not give the name or port that was asked for.
var unavailableLine = regexp.MustCompile(`^The ((?:subdomain|domain|TCP port) \S+) is unavailable\. Assigning a random`)

// banner picks the tunnel's URL out of what an SSH server prints.
type banner struct {
	// announcement is a line that names the URL. Each one replaces the last.
	announcement *regexp.Regexp
	// bareURL accepts the first line that is only an https URL. Those that
	// follow are other names of the same tunnel.
	bareURL bool

	url string
}

// read reports whether line changed the URL.
func (b *banner) read(line string) bool {
	url, ok := b.find(line)
	if !ok || url == b.url {
		return false
	}
	if isSecure(b.url) && !isSecure(url) && hostOf(url) == hostOf(b.url) {
		return false
	}
	b.url = url
	return true
}

func (b *banner) find(line string) (string, bool) {
	if b.announcement != nil {
		if url, ok := findURL(b.announcement, line); ok {
			return url, true
		}
	}
	if !b.bareURL || b.url != "" {
		return "", false
	}
	url, ok := findURL(bareURLLine, line)
	return url, ok && hostOf(url) != "dashboard.pinggy.io"
}

func isSecure(url string) bool { return strings.HasPrefix(url, "https://") }

func hostOf(url string) string {
	_, host, _ := strings.Cut(url, "://")
	if end := strings.IndexAny(host, ":/"); end >= 0 {
		return host[:end]
	}
	return host
}

package fizzyapi

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/forward/loopback"
)

var (
	// Carrier-grade NAT, which Tailscale uses too.
	sharedAddresses = netip.MustParsePrefix("100.64.0.0/10")
	privateDomains  = []string{".local", ".localdomain", ".internal", ".lan", ".home.arpa"}
)

// IsPrivateURL reports whether Fizzy would accept a webhook to this URL and then drop every delivery.
// It goes by the spelling alone; the delivery log tells of a public name with a private address.
func IsPrivateURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil {
		return false
	}
	host := strings.TrimSuffix(strings.ToLower(u.Hostname()), ".")
	if addr, err := netip.ParseAddr(host); err == nil {
		addr = addr.Unmap()
		return !addr.IsGlobalUnicast() || addr.IsPrivate() || sharedAddresses.Contains(addr)
	}
	return loopback.Is(host) || !strings.Contains(host, ".") ||
		slices.ContainsFunc(privateDomains, func(domain string) bool { return strings.HasSuffix(host, domain) })
}

package signature

import (
	"cmp"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Each URL means hashing the body once for each secret, and most come from the request's own headers.
const maxURLs = 12

var forwardedPair = regexp.MustCompile(`(?i)\b(host|proto)="?([^";, ]+)`)

// URL is how a request's path becomes the whole URL that its sender was given.
type URL struct {
	Base     string
	BareRoot bool // a path that is only a slash is left out
}

// With returns the whole URL for a path and its query.
func (u URL) With(path string) string {
	if u.BareRoot && isRoot(path) {
		return u.Base + path[1:]
	}
	return u.Base + path
}

func isRoot(path string) bool { return path == "/" || strings.HasPrefix(path, "/?") }

// URLs lists what the sender may have been given as the request's URL, likeliest
// first: under the public URL, which may be empty, then as the proxy's headers
// tell it, then under its Host.
func URLs(r delivery.Request, public string) []URL {
	var bases []string
	if u, err := url.Parse(public); err == nil && u.Host != "" {
		// Its path may be the request's own, or one that a proxy takes off.
		bases = append(bases, u.Scheme+"://"+u.Host, u.Scheme+"://"+u.Host+strings.TrimSuffix(u.EscapedPath(), "/"))
	}
	first := func(header string) string {
		value, _, _ := strings.Cut(r.Header.Get(header), ",")
		return strings.TrimSpace(value)
	}
	forwarded := map[string]string{}
	for _, pair := range forwardedPair.FindAllStringSubmatch(first("Forwarded"), 2) {
		forwarded[strings.ToLower(pair[1])] = pair[2]
	}
	schemes := []string{"https://", "http://"}
	if cmp.Or(first("X-Forwarded-Proto"), forwarded["proto"]) == "http" {
		slices.Reverse(schemes)
	}
	proxied := cmp.Or(first("X-Forwarded-Host"), forwarded["host"])
	// Only a host is taken. Otherwise, the start of a signed body could be moved into this header, and still verify.
	if proxied != "" && httpguts.ValidHostHeader(proxied) {
		bases = append(bases, schemes[0]+proxied)
	}
	host := first("Host")
	if host != "" {
		bases = append(bases, schemes[0]+host, schemes[1]+host)
	}
	return equivalentURLs(bases, r.OriginPath())
}

// equivalentURLs lists each base with and without its port, and a root path with and without its slash.
func equivalentURLs(bases []string, path string) (urls []URL) {
	for _, vary := range []func(string) string{func(base string) string { return base }, togglePort} {
		for _, base := range bases {
			for _, u := range []URL{{Base: vary(base)}, {vary(base), isRoot(path)}} {
				if len(urls) < maxURLs && !slices.Contains(urls, u) {
					urls = append(urls, u)
				}
			}
		}
	}
	return urls
}

func togglePort(base string) string {
	u, err := url.Parse(base)
	switch {
	case err != nil:
		return base
	case u.Port() != "":
		u.Host = strings.TrimSuffix(u.Host, ":"+u.Port())
	case u.Scheme == "https":
		u.Host = net.JoinHostPort(u.Hostname(), "443")
	default:
		u.Host = net.JoinHostPort(u.Hostname(), "80")
	}
	return u.String()
}

// escapedPunctuation matches the escapes of ! $ ' ( ) * , / : ; ? and @.
var escapedPunctuation = regexp.MustCompile(`(?i)%(2[14789ACF]|3[ABF]|40)`)

func (s *Scheme) signedURL(whole string) string {
	if !s.spec.UnescapeURL {
		return whole
	}
	return escapedPunctuation.ReplaceAllStringFunc(whole, func(escape string) string {
		mark, _ := url.PathUnescape(escape) // the pattern matches only whole escapes
		return mark
	})
}

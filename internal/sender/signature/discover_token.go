package signature

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender/secret"
)

// Each place costs a comparison with each secret, and anyone can send thousands of them.
const maxTokenPlaces = 128

// inQuery starts the stored name of a token's place that is not a header. No header's name holds a colon.
const inQuery = "query:"

var (
	// authScheme is what comes before a credential, such as Bearer, Api-Key or Token token=.
	authScheme = regexp.MustCompile(`^[A-Za-z-]{1,16} +(token=)?`)
	// Outside an Authorization header, any other word is taken for the start of a secret that has spaces.
	usualScheme = regexp.MustCompile(`^(?i:bearer|basic|token) `)
)

// tokenIn is the scheme of a header, or else of a query's parameter, that holds the secret itself.
func tokenIn(r *selector.Request, name string) *Scheme {
	place, prefix := selector.InHeader(name), ""
	if parameter, found := strings.CutPrefix(name, inQuery); found {
		place = selector.Place{Kind: selector.Query, Name: parameter}
	} else if value := place.Get(r); strings.HasSuffix(name, "Authorization") || usualScheme.MatchString(value) {
		prefix = authScheme.FindString(value)
	}
	s := &Scheme{spec: Spec{Header: name, Algorithm: otherKinds[Token]}, kind: Token, place: selector.Places{place}}
	if strings.EqualFold(strings.TrimSpace(prefix), "Basic") {
		s.kind = Basic
	}
	s.format = positional(pattern{{Text: prefix, Name: "signature"}})
	return s
}

// DiscoverToken looks in the headers and the query for a secret of at least a length.
func DiscoverToken(r *selector.Request, keys Keys, shortest int) (Match, bool) {
	keys.Secrets = slices.DeleteFunc(slices.Clone(keys.Secrets), func(s secret.Secret) bool {
		return len(s.Trimmed()) < shortest
	})
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(r.Header)), secret.DescribesRequest)
	_, query, _ := strings.Cut(r.Path, "?")
	for parameter := range payload.FormFields(query) {
		names = append(names, inQuery+parameter.Name)
	}
	for _, name := range names[:min(len(names), maxTokenPlaces)] {
		if match, ok := tokenIn(r, name).Verify(r, keys, nil); ok {
			return match, true
		}
	}
	return Match{}, false
}

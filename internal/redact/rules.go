package redact

import (
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/sender"
)

// rules say what kind of value is at each place in one message.
type rules struct {
	byLastKey map[string][]rule  // the paths that its sender declares
	meanings  map[string]meaning // of the keys seen so far, which a list of objects repeats
}

type rule struct {
	pattern []string
	kind    Kind
}

func rulesFor(p sender.Personal) rules {
	filed := map[string][]rule{}
	for kind, paths := range [...][]string{
		Name: p.Names, Handle: p.Handles, ID: p.IDs, Email: p.Emails, Phone: p.Phones,
		Address: p.Addresses, Credential: p.Credentials,
	} {
		for _, path := range paths {
			if pattern := jsonpath.Keys(path); len(pattern) > 0 {
				last := strings.Replace(pattern[len(pattern)-1], "**", "*", 1)
				filed[last] = append(filed[last], rule{pattern, Kind(kind)})
			}
		}
	}
	return rules{filed, map[string]meaning{}}
}

func (r rules) declared(path []string) Kind {
	for _, last := range []string{path[len(path)-1], "*"} {
		for _, rule := range r.byLastKey[last] {
			if matches(rule.pattern, path) {
				return rule.kind
			}
		}
	}
	return none
}

// matches reports whether a path fits a pattern. It backtracks only to the last **, because trying every way
// to fill each would take exponential time.
func matches(pattern, path []string) bool {
	var afterStars, untried []string
	for len(pattern) > 0 || len(path) > 0 {
		switch {
		case len(pattern) > 0 && pattern[0] == "**":
			pattern = pattern[1:]
			afterStars, untried = pattern, path
		case len(pattern) > 0 && len(path) > 0 && (pattern[0] == "*" || pattern[0] == path[0]):
			pattern, path = pattern[1:], path[1:]
		case len(untried) > 0:
			untried = untried[1:]
			pattern, path = afterStars, untried
		default:
			return false
		}
	}
	return true
}

package secret

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
)

const maxIssuedNamed = 3

// List joins sources for a sentence. There can be a webhook on every board, so more than a few of those are counted.
func List(sources []string) string {
	own := slices.DeleteFunc(slices.Clone(sources), WasIssued)
	issued := len(sources) - len(own)
	if issued > maxIssuedNamed {
		return strings.Join(append(own, fmt.Sprintf("%d registered webhooks", issued)), ", ")
	}
	return strings.Join(sources, ", ")
}

// Summary says which senders are checked, and by what. The brief form leaves out the sources of secrets that have an
// owner. Both are empty if there is no secret or public key.
func (k *Keyring) Summary() (whole, brief string) {
	k.mu.RLock()
	defer k.mu.RUnlock()
	byOwner := map[string][]string{}
	for _, s := range k.secrets {
		source := s.Source
		if s.Unresolved {
			source += " (unresolved)"
		}
		byOwner[s.Owner] = append(byOwner[s.Owner], source)
	}
	unowned := byOwner[""]
	for _, key := range k.public {
		unowned = append(unowned, key.Source)
	}
	delete(byOwner, "")
	owners := slices.Sorted(maps.Keys(byOwner))
	var parts []string
	for _, owner := range owners {
		parts = append(parts, List(byOwner[owner])+" for "+owner)
	}
	count := len(k.secrets) + len(k.public)
	switch {
	case count == 0:
		return "", ""
	case len(unowned) > 0 && len(owners) > 0:
		parts, owners = append(parts, List(unowned)+" for any sender"), append(owners, "any sender by "+List(unowned))
	case len(unowned) > 0:
		parts, owners = []string{List(unowned)}, []string{"any sender"}
	}
	var rest string
	switch {
	case !AnyGiven(k.secrets) && len(k.public) == 0:
		rest = "; nothing is refused"
	case len(unowned) == 0:
		rest = "; other senders are refused"
	}
	return english.PluralWord(count, "secret", "") + " from " + strings.Join(parts, "; ") + rest,
		"checking " + strings.Join(owners, ", ") + rest
}

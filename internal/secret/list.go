package secret

import (
	"fmt"
	"slices"
	"strings"
)

const maxIssuedNamed = 3

// List joins sources for a sentence. There can be a webhook on every board, so more than a few of those are counted.
func List(sources []string) string {
	own := slices.DeleteFunc(slices.Clone(sources), WasIssued)
	if issued := len(sources) - len(own); issued > maxIssuedNamed {
		sources = append(own, fmt.Sprintf("%d registered webhooks", issued))
	}
	return strings.Join(sources, ", ")
}

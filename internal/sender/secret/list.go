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
	issued := len(sources) - len(own)
	if issued > maxIssuedNamed {
		return strings.Join(append(own, fmt.Sprintf("%d registered webhooks", issued)), ", ")
	}
	return strings.Join(sources, ", ")
}

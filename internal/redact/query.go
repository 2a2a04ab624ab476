package redact

import (
	"net/url"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// MaskedInURL is delivery.Masked as a URL holds it.
var MaskedInURL = url.QueryEscape(delivery.Masked)

// MaskQuery masks each credential in the query of a path, or of a header that repeats a URL.
// A value that is one of public stays.
func MaskQuery(address string, public ...string) string {
	if !strings.HasPrefix(address, "<") {
		return maskQuery(address, public)
	}
	links := strings.Split(address, ">") // a Link header goes on after each URL: <https://…?token=1>; rel="self"
	for i, link := range links {
		links[i] = maskQuery(link, public)
	}
	return strings.Join(links, ">")
}

func maskQuery(address string, public []string) string {
	_, query, _ := strings.Cut(address, "?")
	var edits []edit
	for field := range payload.FormFields(query) {
		isCredential := delivery.IsCredentialName(field.Name) || strings.EqualFold(field.Name, "key")
		if field.HasValue && isCredential && !slices.Contains(public, field.Raw) {
			edits = append(edits, edit{field.ValueStart, field.End, MaskedInURL})
		}
	}
	return strings.TrimSuffix(address, query) + apply(query, edits)
}

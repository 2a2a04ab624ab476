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

package sender

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// sentTokens returns what a sender has sent in place of a signature. It may be in the body, under any name.
func (m *Message) sentTokens() []string {
	if !slices.ContainsFunc(m.Sender.schemes, func(own scheme) bool { return own.Kind().IsSecret() }) {
		return nil
	}
	if signing := m.Signing(); signing.Kind.IsSecret() {
		return signing.Received[:min(len(signing.Received), maxListed)]
	}
	return nil
}

// WithoutToken masks the secret where a sender sends it as it is: in a header of any name, or in the body.
func (m *Message) WithoutToken() delivery.Request {
	signing, r := m.Signing(), m.View()
	if signing.Kind.IsSecret() && signing.Place.In(r) && signing.Place.Set(r, delivery.Masked) != nil {
		r.Body = nil // it holds the token in an encoding that cannot be edited
	}
	return r.Request
}

// credentialInText matches a key by its well-known prefix, a JWT, a URL's password, and a token in a query.
// Its groups are the text around the credential.
var credentialInText = regexp.MustCompile(
	`\b(?:[sr]k[-_]|whsec_|gh[opsru]_|github_pat_|glpat-|xox[a-z]-|shp[a-z]{2}_)[\w-]{16,}` +
		`|\beyJ[\w-]+\.[\w.-]+|\bAKIA\w{16}\b` +
		`|(://[^\s/:@]*:)[^\s/@]+(@)|((?i:token|secret|password|api_?key)=)[^\s&]+`)

// maskAndCut masks first, since the start of a credential would not be known for one. It looks only a little past
// the limit, as a value can be as long as the body.
func maskAndCut(text string, limit int, tokens []string) string {
	const longestCredential = 8 << 10
	return wording.CutBytes(maskCredentials(wording.CutBytes(text, limit+longestCredential), tokens), limit)
}

// shownPath is the path and query for a sentence.
func (m *Message) shownPath() string {
	mask := func(part string) string { return maskAndCut(part, maxSummary, nil) }
	return delivery.Readable(delivery.ReplaceUnconcealed(m.Path, mask))
}

// maskCredentials hides the credentials in a text that is to be shown. The Raw tab still has them.
func maskCredentials(text string, tokens []string) string {
	const shortestKey = len("sk_") + 16
	for _, token := range tokens {
		if token != "" && text == token || len(token) >= secret.Distinctive {
			text = strings.ReplaceAll(text, token, delivery.Masked)
		}
	}
	for word := range strings.SplitSeq(text, " ") {
		// Few titles have such a word, and the pattern takes a tenth of the time of describing an event.
		if len(word) >= shortestKey || strings.ContainsAny(word, "=/") {
			return credentialInText.ReplaceAllString(text, "${1}${3}"+delivery.Masked+"${2}")
		}
	}
	return text
}

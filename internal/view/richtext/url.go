package richtext

import (
	"net/url"
	"path"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const (
	// maxWholeURL leaves room for the address of a comment on a card or an issue.
	maxWholeURL = 90
	maxURLTail  = 24
)

// ShortURL cuts a long address down to its scheme, its whole host and the end
// of its path. Any other text is returned as it is.
func ShortURL(address string) string {
	if len(address) <= maxWholeURL || strings.Contains(address, " ") {
		return address
	}
	// Parsing finds the real host, which a user name before an @ can imitate.
	parsed, err := url.Parse(address)
	if err != nil || parsed.Scheme == "" || parsed.Host == "" {
		return address
	}
	short := parsed.Scheme + "://" + parsed.Host + "/"
	folder, name := path.Split(parsed.EscapedPath())
	if len(folder) > len("/") {
		short += "…/"
	}
	if parsed.RawQuery != "" {
		name += "?…"
	} else if parsed.Fragment != "" {
		name += "#…"
	}
	return short + styled.Line{styled.Plain(name)}.Truncate(maxURLTail).String()
}

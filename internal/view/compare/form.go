package compare

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// formAsJSON writes a form as an object. A repeated field becomes a duplicate
// key, and a field that holds JSON is compared inside.
func formAsJSON(form string) string {
	var members []string
	// An editor may have added a final line end.
	for pair := range strings.SplitSeq(strings.TrimRight(form, "\r\n"), "&") {
		if pair == "" {
			continue
		}
		name, value, _ := strings.Cut(pair, "=")
		members = append(members, string(quote(unescape(name))+":"+fieldAsJSON(unescape(value))))
	}
	return "{" + strings.Join(members, ",") + "}"
}

func fieldAsJSON(value string) JSON {
	if strings.HasPrefix(value, "{") || strings.HasPrefix(value, "[") {
		if p := payload.Decode(nil, []byte(value)); p.Kind == payload.JSON && !p.TooDeep {
			return JSON(value)
		}
	}
	return quote(value)
}

func unescape(text string) string {
	if plain, err := url.QueryUnescape(text); err == nil {
		return plain
	}
	return text
}

// quote keeps bytes that are not UTF-8, where encoding/json would make them all alike.
func quote(text string) JSON {
	quoted := append(make([]byte, 0, len(text)+2), '"')
	for _, c := range []byte(text) {
		switch {
		case c == '"' || c == '\\':
			quoted = append(quoted, '\\', c)
		case c == '\n':
			quoted = append(quoted, `\n`...)
		case c < ' ':
			quoted = fmt.Appendf(quoted, `\u%04x`, c)
		default:
			quoted = append(quoted, c)
		}
	}
	return JSON(append(quoted, '"'))
}

package secret

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync"
)

// escapeStarts holds each character that an escape below can begin with.
const escapeStarts = `%+\&`

// escapes are the ways in which URLs, JSON and HTML write one byte. A spelling
// has a letter for each byte of a secret: "a" for the first way, and so on.
// History stores spellings, so the order never changes.
var escapes = []func(b byte) string{
	func(b byte) string { return string([]byte{b}) },
	formatted("%%%02X"), formatted("%%%02x"), formatted("%%25%02X"), formatted("%%25%02x"),
	func(b byte) string { return url.QueryEscape(string([]byte{b})) }, // a space as +
	formatted(`\u%04X`), formatted(`\u%04x`), formatted(`\%c`),
	formatted("&#%d;"), formatted("&#x%X;"), formatted("&#x%x;"),
	func(b byte) string { return namedEntities.Replace(string([]byte{b})) },
}

var namedEntities = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "'", "&apos;")

func formatted(format string) func(byte) string {
	return func(b byte) string { return fmt.Sprintf(format, b) }
}

// waysToWrite holds the result of each escape for each byte, or "" where an earlier escape gives the same.
var waysToWrite = sync.OnceValue(func() (ways *[256][]string) {
	ways = new([256][]string)
	for b := range ways {
		for _, escape := range escapes {
			written := escape(byte(b))
			if slices.Contains(ways[b], written) {
				written = ""
			}
			ways[b] = append(ways[b], written)
		}
	}
	return ways
})

// replaceSpellings replaces a secret wherever it is in text, however it is escaped. Its spelling is "" if it is not.
func replaceSpellings(text string, s Secret, with func(spelling string) string) string {
	value := s.Trimmed()
	switch {
	case len(value) < Distinctive || len(text) < len(value):
		return text
	case !strings.ContainsAny(text, escapeStarts) && !strings.Contains(text, value):
		return text
	}
	var out strings.Builder
	spelling := make([]byte, len(value))
	for text != "" {
		size, found := matchStart(text, value, spelling)
		switch {
		case !found:
			size = 1
			out.WriteByte(text[0])
		case text[:size] == value:
			out.WriteString(with(""))
		default:
			out.WriteString(with(string(spelling)))
		}
		text = text[size:]
	}
	return out.String()
}

// matchStart reports whether text starts with some spelling of value, and notes which.
func matchStart(text, value string, spelling []byte) (size int, found bool) {
	if value == "" {
		return 0, true
	}
	if text == "" || text[0] != value[0] && strings.IndexByte(escapeStarts, text[0]) < 0 {
		return 0, false
	}
	for way, written := range waysToWrite()[value[0]] {
		if written == "" || !strings.HasPrefix(text, written) {
			continue
		}
		rest, found := matchStart(text[len(written):], value[1:], spelling[1:])
		if found {
			spelling[0] = 'a' + byte(way)
			return len(written) + rest, true
		}
	}
	return 0, false
}

// spell writes value as it once arrived. A spelling that was made for another secret is ignored.
func spell(value, spelling string) string {
	if around, isBasic := strings.CutPrefix(spelling, basicSpelling); isBasic {
		return spellBasic(value, around)
	}
	if len(spelling) != len(value) {
		return value
	}
	var out strings.Builder
	for i := range len(value) {
		out.WriteString(escapes[int(spelling[i]-'a')%len(escapes)](value[i]))
	}
	return out.String()
}

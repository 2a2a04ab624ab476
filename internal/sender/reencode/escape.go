package reencode

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// special is a set of the characters that some serialisers escape and others do not.
type special uint8

const (
	markup     special = 1 << iota // < > &
	separators                     // U+2028 and U+2029
	nonASCII
	slash
	punctuation // " ' + `
)

type escaping struct {
	name     string
	escapes  special
	upper    bool // hex digits
	verbatim bool // strings stay as they were received
}

var escapings = []escaping{
	{verbatim: true},
	{name: `with < > & written as \u003c \u003e \u0026 (Rails)`, escapes: markup},
	{name: "with no optional escapes (JavaScript, Ruby)"},
	{name: `with all but ASCII written as \u escapes (Python)`, escapes: nonASCII | separators},
	{name: `with < > & and U+2028 written as \u escapes (Go)`, escapes: markup | separators},
	{name: `with / and all but ASCII escaped (PHP)`, escapes: nonASCII | separators | slash},
	{name: `with / written as \/ (PHP)`, escapes: separators | slash},
	{name: `with only U+2028 and U+2029 escaped (Go, PHP)`, escapes: separators},
	{name: `with markup and all but ASCII escaped`, escapes: markup | nonASCII | separators},
	{name: `with upper-case \u escapes (.NET)`, escapes: markup | nonASCII | separators | punctuation, upper: true},
}

// escapingsFor keeps one of each group that treats the present characters alike.
func escapingsFor(present special) []escaping {
	var kept []escaping
	seen := map[escaping]bool{}
	for _, e := range escapings {
		effect := escaping{escapes: e.escapes & present, verbatim: e.verbatim}
		effect.upper = e.upper && effect.escapes != 0
		if !seen[effect] {
			seen[effect] = true
			kept = append(kept, e)
		}
	}
	return kept
}

func classOf(r rune) special {
	switch r {
	case '<', '>', '&':
		return markup
	case '\u2028', '\u2029':
		return separators
	case '/':
		return slash
	case '"', '\'', '+', '`':
		return punctuation
	}
	if r >= utf8.RuneSelf {
		return nonASCII
	}
	return 0
}

func specialsIn(s string) special {
	var found special
	for _, r := range s {
		found |= classOf(r)
	}
	return found
}

func (e *escaping) appendString(out []byte, t token) []byte {
	if e.verbatim || t.decoded == "" {
		return append(out, t.raw...)
	}
	out = append(out, '"')
	for _, r := range t.decoded {
		const named, letters = "\"\\\b\f\n\r\t/", `"\bfnrt/`
		escaped := classOf(r)&e.escapes != 0
		switch {
		case !escaped && r >= ' ' && r != '"' && r != '\\':
			out = utf8.AppendRune(out, r)
		case strings.ContainsRune(named, r) && (r != '"' || !escaped):
			out = append(out, '\\', letters[strings.IndexRune(named, r)])
		default:
			out = e.appendUnits(out, r)
		}
	}
	return append(out, '"')
}

func (e *escaping) appendUnits(out []byte, r rune) []byte {
	digits := "0123456789abcdef"
	if e.upper {
		digits = "0123456789ABCDEF"
	}
	for _, u := range utf16.AppendRune(make([]uint16, 0, 2), r) {
		out = append(out, '\\', 'u', digits[u>>12], digits[u>>8&15], digits[u>>4&15], digits[u&15])
	}
	return out
}

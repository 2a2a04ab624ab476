package forward

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// isUnder reports whether a path, as it was written, is dir or lies under it. dir has no final slash.
func isUnder(path, dir string) bool { return path == dir || strings.HasPrefix(path, dir+"/") }

// couldClimb reports whether any server might read a path, as it was written, as going up a folder. The path is
// passed on unchanged, and servers decode in different ways, so every doubtful spelling counts.
func couldClimb(path string) bool {
	decoded, err := url.PathUnescape(path)
	if err != nil || !utf8.ValidString(decoded) {
		return true
	}
	decoded = norm.NFKC.String(decoded) // some servers read a full-width dot or slash as the plain one
	// A percent sign could be decoded again, Windows reads a backslash as a slash, and URL parsers drop tabs.
	if strings.ContainsFunc(decoded, func(r rune) bool { return r == '%' || r == '\\' || !unicode.IsGraphic(r) }) {
		return true
	}
	// What follows the dots may be cut off, as in "..;x", and spaces may be trimmed.
	return strings.Contains(withoutSpaces.Replace(decoded), "/..")
}

var withoutSpaces = strings.NewReplacer(" ", "", "+", "")

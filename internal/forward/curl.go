package forward

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/styled"
)

var ordinaryPath = regexp.MustCompile(`^[\w/.~%?&=+,:@-]*$`)

// Curl returns a shell command that sends a request again, byte for byte. It
// holds no control character, and nothing from the request is read as shell.
func (t Target) Curl(r delivery.Request) string {
	// The body goes through a pipe, as an argument cannot hold NUL or be very long.
	// -q keeps the user's .curlrc out of it.
	lines := []string{printf(string(r.Body)) + " |\n  curl -q -sS -i --globoff --path-as-is -X " + quote(r.Method)}
	header := delivery.MaskHeader(delivery.EndToEnd(r.Header))
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			if value == "" {
				lines = append(lines, "-H "+quote(name+";")) // how curl is told to send an empty one
			} else {
				lines = append(lines, "-H "+quote(name+": "+value))
			}
		}
	}
	for _, name := range []string{"Accept", "Content-Type", "Expect", "User-Agent"} {
		if _, sent := header[name]; !sent {
			lines = append(lines, "-H "+quote(name+":")) // or curl adds its own
		}
	}
	url, path := t.origin(), t.requestPath(r.OriginPath())
	if ordinaryPath.MatchString(path) {
		url += path
	} else {
		lines = append(lines, "--request-target "+quote(path)) // in a URL, curl would escape it or cut it at #
	}
	return strings.Join(append(lines, "--data-binary @- "+quote(url)), " \\\n    ")
}

// quotable reports whether single quotes keep s as it is. fish reads \\ and \' even there.
func quotable(s string) bool {
	return styled.Escape(s) == s && !strings.Contains(s, `\\`) && !strings.Contains(s+"'", `\'`)
}

func quote(s string) string {
	if quotable(s) {
		return "'" + strings.ReplaceAll(s, "'", `'"'"'`) + "'"
	}
	return `"$(` + printf(s) + `)"`
}

// printf returns a command that writes s.
func printf(s string) string {
	if quotable(s) {
		return "printf %s " + quote(s)
	}
	var format strings.Builder
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '\\' || c == '\'' || c == '-' && i == 0 {
			fmt.Fprintf(&format, `\%03o`, c)
		} else if format.WriteByte(c); c == '%' {
			format.WriteByte(c)
		}
	}
	return "printf '" + format.String() + "'"
}

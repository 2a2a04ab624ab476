package forward

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/text/escape"
)

var ordinaryPath = regexp.MustCompile(`^[\w/.~%?&=+,:@-]*$`)

// Curl returns a shell command that sends a request again, byte for byte. It
// holds no control character, and nothing from the request is read as shell.
func (t Target) Curl(r delivery.Request) string {
	// A signature that covers the URL holds only under the host that it was made for.
	t.options.KeepHost = t.options.KeepHost || t.options.Senders.Read(r).SignsURL()
	// The body goes through a pipe, as an argument cannot hold NUL or be very long.
	// -q keeps the user's .curlrc out of it.
	const curl = "curl -q -sS -i --globoff --path-as-is "
	lines, last := []string{printf(string(r.Body)) + " |\n  " + curl + "-X " + quote(r.Method)}, "--data-binary @- "
	if r.Method == http.MethodHead { // with -X, curl would wait for a body
		lines, last = []string{curl + "--head"}, ""
	}
	if t.options.SkipVerify {
		lines = append(lines, "--insecure")
	}
	if t.IsLoopback() && strings.Contains(strings.ToLower(t.url.Hostname()), ".localhost") {
		lines = append(lines, "--connect-to ::localhost:") // older versions of curl do not know such names
	}
	secrets := t.options.secrets()
	header := t.options.Senders.MaskHeader(t.options.header(r.Header))
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			if value == "" {
				lines = append(lines, "-H "+quote(name+";")) // how curl is told to send an empty one
			} else {
				lines = append(lines, "-H "+quote(name+": "+secret.Hide(value, secrets)))
			}
		}
	}
	for _, name := range []string{"Accept", "Content-Type", "Expect", "User-Agent"} {
		if _, sent := header[name]; !sent {
			lines = append(lines, "-H "+quote(name+":")) // or curl adds its own
		}
	}
	url, path := t.origin(), strings.ReplaceAll(secret.Hide(t.requestPath(r.OriginPath()), secrets), " ", "%20")
	if ordinaryPath.MatchString(path) {
		url += path
	} else {
		lines = append(lines, "--request-target "+quote(path)) // in a URL, curl would escape it or cut it at #
	}
	return strings.Join(append(lines, last+quote(url)), " \\\n    ")
}

// quotable reports whether single quotes keep s as it is. fish reads \\ and \' even there.
func quotable(s string) bool {
	return escape.Text(s) == s && !strings.Contains(s, `\\`) && !strings.Contains(s+"'", `\'`)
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
		} else if c == '%' {
			format.WriteString("%%")
		} else {
			format.WriteByte(c)
		}
	}
	return "printf '" + format.String() + "'"
}

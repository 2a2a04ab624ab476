package forward

import (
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
	m := t.options.Senders.Read(r)
	t.options.KeepHost = t.options.KeepHost || m.SignsURL()
	r.Body = m.BodyWithoutOfferedKey(delivery.Masked)
	// The body goes through a pipe, as an argument cannot hold NUL or be very long.
	// -q keeps the user's .curlrc out of it.
	const curl = "curl -q -sS -i --globoff --path-as-is "
	lines := []string{escape.Printf(string(r.Body)) + " |\n  " + curl + "-X " + escape.Shell(r.Method)}
	last := "--data-binary @- "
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
				lines = append(lines, "-H "+escape.Shell(name+";")) // how curl is told to send an empty one
			} else {
				lines = append(lines, "-H "+escape.Shell(name+": "+secret.Hide(value, secrets)))
			}
		}
	}
	for _, name := range []string{"Accept", "Content-Type", "Expect", "User-Agent"} {
		if _, sent := header[name]; !sent {
			lines = append(lines, "-H "+escape.Shell(name+":")) // or curl adds its own
		}
	}
	url, path := t.origin(), strings.ReplaceAll(secret.Hide(t.requestPath(r.OriginPath()), secrets), " ", "%20")
	if ordinaryPath.MatchString(path) {
		url += path
	} else {
		lines = append(lines, "--request-target "+escape.Shell(path)) // in a URL, curl would escape it or cut it at #
	}
	return strings.Join(append(lines, last+escape.Shell(url)), " \\\n    ")
}

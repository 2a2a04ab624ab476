package tunnel

import (
	"context"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	maxLine  = 8 << 10 // bytes of one line that are looked at
	maxQuote = 200     // characters of outside text in a Status
	maxURL   = 2048
)

var (
	escapeSequence = regexp.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]|\][^\a\x1b]*(\a|\x1b\\))`)
	urlCharacters  = regexp.MustCompile(`^https?://[\w.:\[\]-]+([/?][\w.~:/?@!$&'()*+,;=%-]*)?$`)
	// Anything that could be a credential: a URL's query or login, a labelled
	// value, or a long unbroken word.
	credential = regexp.MustCompile(
		`(?i)\?\S+=\S*|[^\s/]+:[^\s/]+@|(token|authorization|password)"?\s*[:=]\s*\S+|\w{24,}`)
)

// lineWriter sends each line written to it, without its colours, until ctx ends.
type lineWriter struct {
	ctx     context.Context
	lines   chan<- string
	pending []byte
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for _, b := range p {
		switch {
		case b == '\n' || b == '\r':
			w.flush()
		case len(w.pending) < maxLine:
			w.pending = append(w.pending, b)
		}
	}
	return len(p), nil
}

func (w *lineWriter) flush() {
	line := strings.TrimRight(escapeSequence.ReplaceAllString(string(w.pending), ""), " \t")
	w.pending = w.pending[:0]
	if line == "" {
		return
	}
	select {
	case w.lines <- line:
	case <-w.ctx.Done():
	}
}

// quote makes a server's or a program's words fit for a Status: one short line
// without credentials.
func quote(text string) string {
	text = credential.ReplaceAllString(strings.Join(strings.Fields(text), " "), "…")
	return wording.Cut(text, maxQuote)
}

// saying returns a clause that quotes a line of output, or "" for an empty line.
func saying(line string) string {
	if line == "" {
		return ""
	}
	return `, saying "` + quote(line) + `"`
}

// isPlainURL reports whether text is an http or https URL in ASCII, with a host
// and without a login or fragment.
func isPlainURL(text string) bool {
	if len(text) > maxURL || !urlCharacters.MatchString(text) {
		return false
	}
	u, err := url.Parse(text)
	return err == nil && u.Hostname() != ""
}

// findURL returns the first group of pattern in line if that is fit to be a
// tunnel's URL. One with a query is not: that is where consoles put their token.
func findURL(pattern *regexp.Regexp, line string) (string, bool) {
	match := pattern.FindStringSubmatch(line)
	if match == nil || !isPlainURL(match[1]) || strings.Contains(match[1], "?") {
		return "", false
	}
	return strings.TrimSuffix(match[1], "/"), true
}

func parsePort(text string) (uint32, bool) {
	port, err := strconv.ParseUint(text, 10, 16)
	return uint32(port), err == nil
}

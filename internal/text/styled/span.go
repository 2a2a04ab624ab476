package styled

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/text/casefold"
	"github.com/fizztap/fizztap/internal/text/escape"
)

const (
	tabWidth = 4
	// Terminals ignore longer hyperlinks, and every wrapped piece repeats its own.
	maxLinkBytes = 2048
)

// Style is how text looks. The zero Style is the terminal's own.
type Style struct {
	Color                                    Color
	Bold, Italic, Underline, Strike, Reverse bool
	// Selected gives the text the quiet background of a selected row.
	Selected bool
}

// Span is a run of text in one style. It never holds a control character.
type Span struct {
	text  string
	link  string
	width int
	style Style
}

// String returns the visible text.
func (s Span) String() string { return s.text }

// Style returns how the span looks.
func (s Span) Style() Style { return s.style }

// Target returns the address that the span links to, if any.
func (s Span) Target() string { return s.link }

// Plain returns s, escaped, without any style.
func Plain(s string) Span {
	return Style{}.Text(s)
}

// Text returns s, escaped, in this style.
func (st Style) Text(s string) Span {
	return Span{style: st}.withText(escape.Text(s))
}

// Link returns text as a hyperlink to url. Unless url is a safe http, https or
// mailto address, the result is the text alone.
func (st Style) Link(text, url string) Span {
	span := st.Text(text)
	span.link = LinkTarget(url)
	return span
}

// Lines splits s at LF and CRLF, expands tabs and escapes the rest. A final
// line end starts no further line, and an empty s has no lines.
func (st Style) Lines(s string) []Line {
	var lines []Line
	for line := range strings.Lines(s) {
		lines = append(lines, Line{st.Text(OneLine(line))})
	}
	return lines
}

// withText returns a span like s that holds text, which must be escaped already.
func (s Span) withText(text string) Span {
	s.text, s.width = text, Width(text)
	return s
}

// OneLine expands the tabs in one line of text, and drops its line end.
func OneLine(line string) string {
	line = expandTabs(line)
	if text, ok := strings.CutSuffix(line, "\n"); ok {
		return strings.TrimSuffix(text, "\r")
	}
	return line
}

// expandTabs replaces each tab in one line with spaces up to the next tab stop.
func expandTabs(line string) string {
	if !strings.Contains(line, "\t") {
		return line
	}
	var out strings.Builder
	for {
		cell, rest, found := strings.Cut(line, "\t")
		out.WriteString(cell)
		if !found {
			return out.String()
		}
		out.WriteString(strings.Repeat(" ", tabWidth-Width(escape.Text(cell))%tabWidth))
		line = rest
	}
}

// LinkTarget returns url in the printable ASCII that OSC 8 requires, or
// "" when it must not become a hyperlink.
func LinkTarget(url string) string {
	if len(url) > maxLinkBytes || !hasLinkScheme(url) || strings.Contains(url, " ") || escape.Text(url) != url {
		return ""
	}
	if casefold.IsASCII(url) {
		return url
	}
	var out strings.Builder
	for _, c := range []byte(url) {
		if c < utf8.RuneSelf {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, "%%%02X", c)
		}
	}
	return out.String()
}

func hasLinkScheme(url string) bool {
	for _, scheme := range []string{"https://", "http://", "mailto:"} {
		if len(url) > len(scheme) && strings.EqualFold(url[:len(scheme)], scheme) {
			return true
		}
	}
	return false
}

package snippet

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/text/wording"
)

// isPrintable is false for control, bidi and other invisible characters, which source must not hold raw.
func isPrintable(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) })
}

// rawUnless makes raw literals of text that holds nothing forbidden. A final backslash would escape the closing quote.
func rawUnless(opening, closing string, forbidden ...string) func(string) string {
	return func(s string) string {
		holds := func(part string) bool { return strings.Contains(s, part) }
		if strings.HasSuffix(s, `\`) || slices.ContainsFunc(forbidden, holds) {
			return ""
		}
		return opening + s + closing
	}
}

// byteQuoter makes literals of ASCII alone. special lists what else needs a backslash.
func byteQuoter(quote, special string) func(string) string {
	return func(s string) string {
		var out strings.Builder
		for i := range len(s) {
			out.WriteString(escapeByte(s[i], quote+special))
		}
		return quote + out.String() + quote
	}
}

// textQuoter makes literals that show every printable character. codePoint is the format of an escape beyond U+FFFF.
func textQuoter(quote, special, codePoint string) func(string) string {
	return func(s string) string {
		if !utf8.ValidString(s) {
			return byteQuoter(quote, special)(s)
		}
		var out strings.Builder
		for _, r := range s {
			switch {
			case r < utf8.RuneSelf:
				out.WriteString(escapeByte(byte(r), quote+special))
			case unicode.IsPrint(r):
				out.WriteRune(r)
			case r <= 0xffff:
				fmt.Fprintf(&out, `\u%04x`, r)
			default:
				fmt.Fprintf(&out, codePoint, r)
			}
		}
		return quote + out.String() + quote
	}
}

func escapeByte(c byte, special string) string {
	switch {
	case c == '\n':
		return `\n`
	case c == '\r':
		return `\r`
	case c == '\t':
		return `\t`
	case c < ' ' || c > '~':
		return fmt.Sprintf(`\x%02x`, c)
	case c == '\\' || strings.IndexByte(special, c) >= 0:
		return `\` + string(c)
	}
	return string(c)
}

// splitLines cuts a body after its line feeds and between its fields, so that a value stays whole where it can.
func splitLines(body string) []string {
	// A compiler nests each concatenation in the one before, so a large body gets longer lines and not more of them.
	const usualWidth, mostLines = 96, 1000
	shortest := len(body) / mostLines
	width := max(usualWidth, 2*shortest)
	var lines []string
	for {
		end := lineEnd(body, shortest, width)
		lines = append(lines, body[:end])
		body = body[end:]
		if body == "" {
			return lines
		}
	}
}

func lineEnd(text string, shortest, width int) int {
	longest, end := 4*width, 0
	for i := max(1, shortest); i < min(len(text), longest); i++ {
		switch {
		case end > 0 && i > width:
			return end
		case text[i-1] == '\n':
			return i
		case text[i-1] == ',' && (text[i] == '"' || text[i] == '{'), text[i-1] == '&' && text[i] != ' ':
			end = i
		}
	}
	if len(text) <= longest {
		return len(text)
	}
	if end > 0 {
		return end
	}
	// One long value: cut it after a space, or else between two characters.
	if space := strings.LastIndexByte(text[:width], ' '); space > width/2 {
		return space + 1
	}
	return wording.RuneStart(text, width)
}

// Package escape makes untrusted text safe to print, by writing control characters as visible escapes.
package escape

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text writes control characters, bidi controls, line separators and bytes
// that are not UTF-8 as visible escapes such as \x1b, \n and \u202e.
func Text(s string) string {
	return replaceUnsafe(s, "", visibleEscape)
}

// Lines is like [Text] but keeps line feeds and tabs.
func Lines(s string) string {
	return replaceUnsafe(s, "\n\t", visibleEscape)
}

// JSON rewrites encoded JSON so that DEL, C1 and bidi characters, which
// encoding/json leaves raw, are written as \uXXXX. The value stays the same.
func JSON(b []byte) []byte {
	return []byte(replaceUnsafe(string(b), "\n\r\t", func(char string) string {
		r, _ := utf8.DecodeRuneInString(char)
		return fmt.Sprintf(`\u%04x`, r)
	}))
}

// Marshal encodes a value as [JSON] leaves it, with a final line feed. With no indent it takes one line.
func Marshal[T any](value T, indent string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return JSON(out.Bytes()), err
}

// NewWriter returns a writer that passes each write through [Lines].
// A character split between two writes is shown as escaped bytes.
func NewWriter(w io.Writer) io.Writer {
	return escapingWriter{w}
}

type escapingWriter struct{ out io.Writer }

func (w escapingWriter) Write(p []byte) (int, error) {
	if _, err := io.WriteString(w.out, Lines(string(p))); err != nil {
		return 0, err
	}
	return len(p), nil
}

// replaceUnsafe rewrites each unsafe character or stray byte that is not in keep.
func replaceUnsafe(s, keep string, rewrite func(char string) string) string {
	var out strings.Builder
	copied := 0
	for i := 0; i < len(s); {
		if isPrintableASCII(s[i]) {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		strayByte := r == utf8.RuneError && size == 1
		if strayByte || isUnsafe(r) && !strings.ContainsRune(keep, r) {
			out.WriteString(s[copied:i])
			out.WriteString(rewrite(s[i : i+size]))
			copied = i + size
		}
		i += size
	}
	if copied == 0 {
		return s
	}
	out.WriteString(s[copied:])
	return out.String()
}

func isPrintableASCII(c byte) bool {
	return ' ' <= c && c <= '~'
}

func isUnsafe(r rune) bool {
	return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' || unicode.Is(unicode.Bidi_Control, r)
}

func visibleEscape(char string) string {
	const digits = "0123456789abcdef"
	switch {
	case char == "\n":
		return `\n`
	case char == "\r":
		return `\r`
	case char == "\t":
		return `\t`
	case len(char) == 1:
		return string([]byte{'\\', 'x', digits[char[0]>>4], digits[char[0]&0xf]})
	}
	r, _ := utf8.DecodeRuneInString(char)
	return fmt.Sprintf(`\u%04x`, r)
}

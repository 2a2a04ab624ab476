// Package casefold is the one rule by which filters and searches ignore letter case and Unicode forms.
package casefold

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// String returns the one spelling that all letter cases and Unicode forms of a text share.
func String(s string) string {
	if IsASCII(s) {
		return strings.ToLower(s)
	}
	return string(Append(nil, []byte(s)))
}

// Equal reports whether two texts fold to the same spelling.
func Equal(a, b string) bool {
	return strings.EqualFold(a, b) || (!IsASCII(a) || !IsASCII(b)) && String(a) == String(b)
}

// IsASCII reports whether each byte is a character of its own.
func IsASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Unicode's folding keeps Turkish's dotted and dotless i apart from i.
var turkishI = strings.NewReplacer("i\u0307", "i", "ı", "i")

func foldUnicode(s string) string { return norm.NFC.String(turkishI.Replace(cases.Fold().String(s))) }

// Append is [String] for a large text. Only the stretches that are not ASCII take the slow path,
// since one curly quote would otherwise make a body ten times slower to search.
func Append(folded, text []byte) []byte {
	folded = slices.Grow(folded, len(text))
	for len(text) > 0 {
		var size int
		folded, size = appendLowerASCII(folded, text)
		if size == len(text) {
			break
		}
		// An accent joins the letter before it, but nothing joins an ASCII character after it.
		start, end := max(size-1, 0), size
		folded = folded[:len(folded)-(size-start)]
		for end < len(text) && (text[end] >= utf8.RuneSelf || end+1 < len(text) && text[end+1] >= utf8.RuneSelf) {
			end++
		}
		folded, text = append(folded, foldUnicode(string(text[start:end]))...), text[end:]
	}
	return folded
}

// appendLowerASCII appends the ASCII that text starts with, in lower case, and returns its size.
func appendLowerASCII(lower, text []byte) ([]byte, int) {
	const eachByte, highBits = 0x0101010101010101, 0x8080808080808080
	size := 0
	for ; size+8 <= len(text); size += 8 {
		word := binary.LittleEndian.Uint64(text[size:])
		if word&highBits != 0 {
			break
		}
		// The first sum sets the high bit of each byte from A on, and the second of each byte past Z.
		// That leaves it set for capitals, and shifting it down by two gives the bit that lowers them.
		capitals := (word + (0x80-'A')*eachByte) &^ (word + (0x7f-'Z')*eachByte) & highBits
		lower = binary.LittleEndian.AppendUint64(lower, word|capitals>>2)
	}
	for ; size < len(text) && text[size] < utf8.RuneSelf; size++ {
		lower = append(lower, byte(unicode.ToLower(rune(text[size]))))
	}
	return lower, size
}

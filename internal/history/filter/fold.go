package filter

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// fold returns the one spelling that all letter cases and Unicode forms of a text share.
func fold(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	return string(appendFolded(nil, []byte(s)))
}

func isASCII(s string) bool {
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

// appendFolded gives the result of foldUnicode, but passes it only the stretches
// that need it. One curly quote would otherwise make a body ten times slower to search.
func appendFolded(folded, text []byte) []byte {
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
		// The sums set the high bit of each byte from A on, and of each past Z. Two places down is the case bit.
		capitals := (word + (0x80-'A')*eachByte) &^ (word + (0x7f-'Z')*eachByte) & highBits
		lower = binary.LittleEndian.AppendUint64(lower, word|capitals>>2)
	}
	for ; size < len(text) && text[size] < utf8.RuneSelf; size++ {
		lower = append(lower, byte(unicode.ToLower(rune(text[size]))))
	}
	return lower, size
}

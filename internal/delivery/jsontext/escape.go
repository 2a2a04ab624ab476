package jsontext

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

const unitSize = len(`\u0000`)

// DecodeRune is like [utf8.DecodeRuneInString], but also reads JSON's escapes.
func DecodeRune(text string) (r rune, size int) {
	if len(text) < 2 || text[0] != '\\' {
		return utf8.DecodeRuneInString(text)
	}
	if i := strings.IndexByte(`"\/bfnrt`, text[1]); i >= 0 {
		return rune("\"\\/\b\f\n\r\t"[i]), 2
	}
	r, ok := codeUnit(text)
	if !ok {
		return '\\', 1
	}
	second, _ := codeUnit(text[unitSize:])
	if pair := utf16.DecodeRune(r, second); pair != utf8.RuneError {
		return pair, 2 * unitSize
	}
	return r, unitSize
}

func codeUnit(text string) (rune, bool) {
	if len(text) < unitSize || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	unit, err := strconv.ParseUint(text[2:unitSize], 16, 16)
	return rune(unit), err == nil
}

// CharacterStart returns an offset at or shortly before at, where a string
// token can be cut without splitting a character or an escape.
func CharacterStart(token string, at int) int {
	near := max(at-unitSize, 0)
	backslash := strings.LastIndexByte(token[near:at], '\\')
	if backslash < 0 {
		for at > near && at < len(token) && !utf8.RuneStart(token[at]) {
			at--
		}
		return at
	}
	at = near + backslash
	// In a run of backslashes, every second one starts an escape.
	at -= (at - len(strings.TrimRight(token[:at], `\`))) % 2
	if _, size := DecodeRune(token[max(at-unitSize, 0):]); size == 2*unitSize && at >= unitSize {
		return CharacterStart(token, at-unitSize+1) // the first half of a surrogate pair
	}
	return at
}

// Quote writes text as a JSON string, with only the escapes that JSON requires.
// It keeps bytes that are not UTF-8, where encoding/json would make them all alike.
func Quote(text string) string {
	quoted := append(make([]byte, 0, len(text)+2), '"')
	for _, c := range []byte(text) {
		switch {
		case c == '"' || c == '\\':
			quoted = append(quoted, '\\', c)
		case c == '\n':
			quoted = append(quoted, `\n`...)
		case c < ' ':
			quoted = fmt.Appendf(quoted, `\u%04x`, c)
		default:
			quoted = append(quoted, c)
		}
	}
	return string(append(quoted, '"'))
}

// QuoteLikeRails is like [Quote], but also escapes < > and &, and replaces bytes that are not UTF-8.
func QuoteLikeRails(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

// Requote is like [Quote], but the start and the end that text shares with an old string token keep their spelling.
func Requote(token, text string) string {
	written, old := token[1:len(token)-1], gjson.Parse(token).Str
	start, end := 0, 0 // written[start:end] gives way to text[from:to]
	from, to, decoded := 0, len(text), 0
	sameEnd := 0
	for sameEnd < min(len(old), len(text)) && old[len(old)-1-sameEnd] == text[len(text)-1-sameEnd] {
		sameEnd++
	}
	for end < len(written) {
		r, size := DecodeRune(written[end:])
		character := string(r)
		if !strings.HasPrefix(old[decoded:], character) {
			return Quote(text) // half of a surrogate pair, or a byte that is not UTF-8
		}
		if left := len(old) - decoded; start == end && strings.HasPrefix(text[from:], character) {
			start, from = start+size, from+len(character)
		} else if left <= min(sameEnd, len(text)-from) {
			to -= left
			break
		}
		end, decoded = end+size, decoded+len(character)
	}
	middle := Quote(text[from:to])
	return `"` + written[:start] + middle[1:len(middle)-1] + written[end:] + `"`
}

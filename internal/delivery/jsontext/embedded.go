package jsontext

import (
	"bytes"
	"encoding/base64"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// MaxLayers is how many strings within strings a walk opens. Each layer is read
// again, so without a limit a hostile body could cost its size thousands of times over.
const MaxLayers = 4

// Embedded is an object or an array that a string holds, as SNS's Message and Pub/Sub's data do.
type Embedded struct {
	JSON     string
	encoding *base64.Encoding // nil if the string is the JSON itself
}

// Unwrap returns the JSON that a string's decoded text holds, plainly or in base64.
// A caller that opens all that it finds must stop at [MaxLayers].
func Unwrap(text string) (Embedded, bool) {
	if !startsBase64(text) {
		return Embedded{JSON: text}, IsDocument(text)
	}
	encoding := base64.StdEncoding
	if strings.ContainsAny(text, "-_") {
		encoding = base64.URLEncoding
	}
	decoded, err := encoding.DecodeString(text)
	if err != nil {
		encoding = encoding.WithPadding(base64.NoPadding)
		decoded, err = encoding.DecodeString(text)
	}
	document := string(decoded)
	return Embedded{document, encoding}, err == nil && utf8.Valid(decoded) && IsDocument(document)
}

// MayEmbed is a quick test of a token's first characters. It passes every string that holds JSON.
func MayEmbed(token string) bool {
	if len(token) < len(`"{}"`) || token[0] != '"' {
		return false
	}
	first, _ := DecodeRune(token[1:])
	return first == '{' || first == '[' || first <= ' ' || startsBase64(token[1:])
}

// IsBase64 reports whether the JSON was in base64.
func (e Embedded) IsBase64() bool { return e.encoding != nil }

// Wrap returns the text of a string that holds another document in the same way.
func (e Embedded) Wrap(document string) string {
	if e.encoding == nil {
		return document
	}
	return e.encoding.EncodeToString([]byte(document))
}

// startsBase64 looks for { or [ and a quote, a brace or a space. A short word, such as ewp9, is only a word.
func startsBase64[Text string | []byte](text Text) bool {
	const shortest = 8
	if len(text) < shortest {
		return false
	}
	first, second := text[0], text[1]
	return (first == 'e' || first == 'W') && (second == 'y' || second == 'w') || first == 'W' && second == '3'
}

// MayHoldBase64 reports whether any string in a document starts as JSON in base64 does.
func MayHoldBase64(document []byte) bool {
	// Each such start has one of these letters, and looking for them is quicker than stopping at every quote.
	for _, rare := range []struct {
		letter     byte
		afterQuote int
	}{{'y', 2}, {'w', 2}, {'W', 1}} {
		for at := rare.afterQuote; at < len(document); at++ {
			next := bytes.IndexByte(document[at:], rare.letter)
			if next < 0 {
				break
			}
			at += next
			if quote := at - rare.afterQuote; document[quote] == '"' && startsBase64(document[quote+1:]) {
				return true
			}
		}
	}
	return false
}

// Unescaped returns a document with its strings decoded and its embedded JSON opened, for searching.
func Unescaped(document string) string {
	var plain strings.Builder
	plain.Grow(len(document))
	writeUnescaped(&plain, document, MaxLayers)
	return plain.String()
}

func writeUnescaped(plain *strings.Builder, document string, layers int) {
	done := 0
	for at, token := range Tokens(document) {
		if token[0] != '"' || !MayEmbed(token) && !strings.Contains(token, `\`) {
			continue
		}
		plain.WriteString(document[done : at+1])
		done = at + len(token) - 1
		text := gjson.Parse(token).Str
		if inner, ok := Unwrap(text); ok && layers > 0 {
			writeUnescaped(plain, inner.JSON, layers-1)
		} else {
			plain.WriteString(text)
		}
	}
	plain.WriteString(document[done:])
}

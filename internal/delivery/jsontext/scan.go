// Package jsontext reads JSON as text, so that every byte keeps its place and its spelling.
// It splits tokens, reads escapes, and finds the JSON that a string holds.
package jsontext

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/pretty"
)

// MaxDepth is the deepest JSON that is walked, since walking is recursive.
const MaxDepth = 256

// IsSpace reports whether JSON allows c between tokens.
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// SkipSpace returns text without the white space that it starts with.
func SkipSpace(text string) string {
	for text != "" && IsSpace(text[0]) {
		text = text[1:]
	}
	return text
}

var isPunctuation = [256]bool{'{': true, '}': true, '[': true, ']': true, ',': true, ':': true}

// Token returns the token that text starts with: a punctuation mark, a string with its quotes, or
// a word such as a number. It does not check the token, and a string that is not closed runs to the end.
func Token(text string) string {
	switch {
	case text == "":
		return ""
	case text[0] == '"':
		return text[:stringSize(text)]
	case isPunctuation[text[0]]:
		return text[:1]
	}
	for i := 1; i < len(text); i++ {
		if c := text[i]; isPunctuation[c] || c == '"' || IsSpace(c) {
			return text[:i]
		}
	}
	return text
}

func stringSize(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}

// Tokens yields each token of text with its offset.
func Tokens(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for rest := SkipSpace(text); rest != ""; {
			token := Token(rest)
			if !yield(len(text)-len(rest), token) {
				return
			}
			rest = SkipSpace(rest[len(token):])
		}
	}
}

// Opens reports whether a token starts an object or an array.
func Opens(token string) bool { return token == "{" || token == "[" }

// Closes reports whether a token ends an object or an array.
func Closes(token string) bool { return token == "}" || token == "]" }

// IsKey reports whether a string token is a key, given the text after it.
func IsKey(after string) bool { return strings.HasPrefix(SkipSpace(after), ":") }

// BreaksLine reports whether indented JSON has a line end between two tokens. An empty container has none.
func BreaksLine(previous, token string) bool {
	return previous == "," || Opens(previous) != Closes(token)
}

// StartsDocument reports whether text starts as an object or an array does.
func StartsDocument(text string) bool {
	text = SkipSpace(text)
	return text != "" && (text[0] == '{' || text[0] == '[')
}

// IsDocument reports whether text is a valid object or array that is shallow enough to walk.
func IsDocument(text string) bool { return StartsDocument(text) && !TooDeep(text) && gjson.Valid(text) }

// TooDeep reports whether text is nested past [MaxDepth].
func TooDeep(text string) bool {
	if strings.Count(text, "{")+strings.Count(text, "[") <= MaxDepth {
		return false
	}
	depth := 0
	for _, token := range Tokens(text) {
		if Opens(token) {
			depth++
		} else if Closes(token) {
			depth--
		}
		if depth > MaxDepth {
			return true
		}
	}
	return false
}

// Compact returns text without the white space between its tokens.
func Compact(text string) string { return string(pretty.UglyInPlace([]byte(text))) }

// Mend closes a document that was cut short, and reports whether that made it valid.
// The result starts with the first kept bytes of text, so offsets in one hold in the other.
func Mend(text string) (document string, kept int, ok bool) {
	if !StartsDocument(text) {
		return "", 0, false
	}
	var closers []byte
	var previous, closingQuote string
	for at, token := range Tokens(text) {
		isKey := bytes.HasSuffix(closers, []byte("}")) && previous != ":"
		previous = token
		switch {
		case token == "{":
			closers = append(closers, '}')
		case token == "[":
			closers = append(closers, ']')
		case Closes(token):
			closers = closers[:max(len(closers)-1, 0)]
		case isKey:
			continue
		case gjson.Valid(token):
		case token[0] == '"' && at+len(token) == len(text):
			token, closingQuote = strings.TrimRight(token, "\r\n"), `"`
			if !gjson.Valid(token + closingQuote) { // it was cut inside an escape
				token = token[:max(CharacterStart(token, len(token)), 1)]
			}
		default:
			continue
		}
		kept = at + len(token)
	}
	slices.Reverse(closers)
	document = text[:kept] + closingQuote + string(closers)
	return document, kept, IsDocument(document)
}

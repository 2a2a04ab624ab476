package explorer

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Matches are the places in one document where a phrase is.
type Matches struct {
	doc    *Document
	phrase []rune // in folded case
	starts bitset
	count  int
}

// Find looks for a phrase in any letter case, both as the text is shown and with
// its escapes undone, so R&D finds R\u0026D. It reads all of the text, so for a large
// document a UI should call it in the background, and then [Explorer.ShowMatches].
func (d *Document) Find(phrase string) *Matches {
	m := &Matches{doc: d, phrase: []rune(strings.Map(foldCase, phrase)), starts: newBitset(len(d.text))}
	if phrase == "" {
		return m
	}
	var canStart [256]bool
	for c := range canStart {
		canStart[c] = c == '\\' || c >= 0xc0 || c < utf8.RuneSelf && foldCase(rune(c)) == m.phrase[0]
	}
	for at := 0; at < len(d.text); at++ {
		if !canStart[d.text[at]] {
			continue
		}
		if d.isSpaceToken(at) {
			at = d.token(at).end - 1
		} else if end := m.end(at); end != none {
			m.starts.add(at)
			m.count++
			at = end - 1
		}
	}
	return m
}

// end returns where the match that starts at an offset ends, or none.
func (m *Matches) end(start int) int {
	if end := m.endAsRead(start, utf8.DecodeRuneInString); end != none {
		return end
	}
	return m.endAsRead(start, decodeEscape)
}

func (m *Matches) endAsRead(at int, read func(string) (rune, int)) int {
	d := m.doc
	afterPunctuation := false
	for _, want := range m.phrase {
		// Between tokens, the space that was sent is not the space that is shown.
		if at < len(d.text) && d.isSpaceToken(at) {
			at = d.token(at).end
		}
		if want == ' ' && afterPunctuation {
			continue
		}
		got, size := read(d.text[at:])
		if size == 0 || got != want && foldCase(got) != want {
			return none
		}
		afterPunctuation = (got == ':' || got == ',') && d.tokens.has(at)
		at += size
	}
	return at
}

func (d *Document) isSpaceToken(at int) bool { return isSpace(d.text[at]) && d.tokens.has(at) }

// decodeEscape is like utf8.DecodeRuneInString, but also reads JSON's escapes.
func decodeEscape(text string) (r rune, size int) {
	if len(text) < 2 || text[0] != '\\' {
		return utf8.DecodeRuneInString(text)
	}
	if i := strings.IndexByte(`"\/bfnrt`, text[1]); i >= 0 {
		return rune("\"\\/\b\f   "[i]), 2 // nobody can type a line break into a search
	}
	const unitSize = len(`\u0000`)
	if r = codeUnit(text); r == none {
		return '\\', 1
	}
	if pair := utf16.DecodeRune(r, codeUnit(text[unitSize:])); pair != utf8.RuneError {
		return pair, 2 * unitSize
	}
	return r, unitSize
}

func codeUnit(text string) rune {
	if len(text) < len(`\u0000`) || !strings.HasPrefix(text, `\u`) {
		return none
	}
	unit, err := strconv.ParseUint(text[2:6], 16, 16)
	if err != nil {
		return none
	}
	return rune(unit)
}

// foldCase goes by way of upper case to unite letters such as σ and ς.
func foldCase(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }

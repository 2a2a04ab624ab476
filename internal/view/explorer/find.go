package explorer

import (
	"strings"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/text/casefold"
)

// Matches are the places in one document where a phrase is.
type Matches struct {
	doc    *Document
	phrase *casefold.Phrase
	starts bitset
	count  int
}

// Find looks for a phrase in any letter case, both as the text is shown and with
// its escapes undone, so R&D finds R\u0026D. It reads all of the text, so for a large
// document a UI should call it in the background, and then [Explorer.ShowMatches].
func (d *Document) Find(phrase string) *Matches {
	m := &Matches{doc: d, starts: newBitset(len(d.text))}
	if phrase == "" {
		return m
	}
	m.phrase = casefold.NewPhrase(phrase)
	var canStart [256]bool
	for c := range canStart {
		canStart[c] = c == '\\' || m.phrase.MayStart(byte(c))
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
	end, reached := m.endAsRead(start, decodeEscape)
	if end == none && strings.Contains(m.doc.text[start:reached], `\`) {
		end, _ = m.endAsRead(start, utf8.DecodeRuneInString)
	}
	return end
}

// endAsRead also returns how far it read, to just inside the character that did not match.
func (m *Matches) endAsRead(at int, read func(string) (rune, int)) (end, reached int) {
	d := m.doc
	afterPunctuation := false
	for want := m.phrase.Folded; want != ""; {
		// Between tokens, the space that was sent is not the space that is shown.
		if at < len(d.text) && d.isSpaceToken(at) {
			at = d.token(at).end
		}
		if want[0] == ' ' && afterPunctuation {
			want = want[1:]
			continue
		}
		var size int
		if want, size = m.phrase.Cut(want, d.text[at:], read); size == 0 {
			return none, min(at+1, len(d.text))
		}
		afterPunctuation = (d.text[at] == ':' || d.text[at] == ',') && d.tokens.has(at)
		at += size
	}
	return at, at
}

func (d *Document) isSpaceToken(at int) bool { return jsontext.IsSpace(d.text[at]) && d.tokens.has(at) }

// decodeEscape reads an escaped line break or tab as a space, since nobody can type one into a search.
func decodeEscape(text string) (r rune, size int) {
	if r, size = jsontext.DecodeRune(text); size > 1 && (r == '\n' || r == '\r' || r == '\t') {
		return ' ', size
	}
	return r, size
}

package casefold

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Phrase is looked for one character at a time, for a search that must know where in the text a match lies.
// It matches what [String] would. It is for one goroutine at a time.
type Phrase struct {
	Folded     string
	baseLetter byte // the first byte of Folded without its accents
	known      map[rune]folding
}

type folding struct {
	text      string
	joinsLast bool // it is an accent, or otherwise combines with the character before it
}

// NewPhrase prepares a phrase, which must not be empty.
func NewPhrase(text string) *Phrase {
	folded := String(text)
	return &Phrase{Folded: folded, baseLetter: norm.NFD.String(folded)[0], known: map[rune]folding{}}
}

// MayStart reports whether a match can start at a byte of UTF-8.
func (p *Phrase) MayStart(c byte) bool {
	if c < utf8.RuneSelf {
		return ascii[c][0] == p.baseLetter
	}
	return utf8.RuneStart(c)
}

// Cut matches the first character of text, with its accents, against want, which is the rest of Folded.
// It returns what is still wanted and the character's size, or 0 if it does not match. decode reads a rune.
func (p *Phrase) Cut(want, text string, decode func(string) (rune, int)) (rest string, size int) {
	folded, size := p.foldFirst(text, decode)
	if size == 0 {
		return want, 0
	}
	// ß folds to ss, and a match may start or end between the two.
	for atStart := len(want) == len(p.Folded); folded != ""; {
		if shared := min(len(want), len(folded)); want[:shared] == folded[:shared] {
			return want[shared:], size
		}
		if !atStart {
			break
		}
		_, skipped := utf8.DecodeRuneInString(folded)
		folded = folded[skipped:]
	}
	return want, 0
}

func (p *Phrase) foldFirst(text string, decode func(string) (rune, int)) (folded string, size int) {
	const mostAccents = 30 // as in Unicode's stream-safe format
	first, size := decode(text)
	var accents []rune
	for len(accents) < mostAccents {
		next, nextSize := decode(text[size:])
		if next < utf8.RuneSelf || !p.fold(next).joinsLast {
			break
		}
		accents, size = append(accents, next), size+nextSize
	}
	if accents == nil {
		return p.fold(first).text, size
	}
	return String(string(first) + string(accents)), size
}

var ascii = func() (folded [utf8.RuneSelf]string) {
	for c := range folded {
		folded[c] = strings.ToLower(string(rune(c)))
	}
	return folded
}()

func (p *Phrase) fold(r rune) folding {
	if r < utf8.RuneSelf {
		return folding{text: ascii[r]}
	}
	f, known := p.known[r]
	if !known {
		f = folding{String(string(r)), !norm.NFC.PropertiesString(string(r)).BoundaryBefore()}
		p.known[r] = f
	}
	return f
}

package filter

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/casefold"
)

// SplitByBody returns the terms that look at nothing but a delivery's body and
// its Content-Type header, and the other terms. A delivery matches the query if it matches both.
func (q Query) SplitByBody() (ofBody, others Query) {
	ofBody, others = q, q
	ofBody.terms = slices.DeleteFunc(slices.Clone(q.terms), func(t term) bool { return !t.ofBody })
	others.terms = slices.DeleteFunc(slices.Clone(q.terms), func(t term) bool { return t.ofBody })
	return ofBody, others
}

func bodyTerm(values []value) (term, error) {
	ps := compile(values).asParts()
	words := ps.words()
	return term{depth: delivery.Whole, ofBody: true, deep: func(c *candidate) bool {
		if isPlainJSON(c.Body) {
			// Most bodies are settled here, without being decoded.
			folded := casefold.Append(nil, c.Body)
			if !words.anyIn(folded) && !mayEscapeWords(c.Body) && !jsontext.MayHoldBase64(c.Body) {
				return false
			}
			if ps.matchFolded(string(folded)) {
				return true
			}
		}
		return matchDecoded(ps, c)
	}}, nil
}

func matchDecoded(ps patterns, c *candidate) bool {
	p := c.payload()
	text := p.Text
	if p.Kind == payload.Binary {
		text = strings.ToValidUTF8(string(c.Body), " ")
	}
	if ps.match(text) {
		return true
	}
	plain := p.Unescaped()
	return plain != p.Text && ps.match(plain)
}

// isPlainJSON reports whether a body is its own text, with no escapes but JSON's.
// Gzip, UTF-16, other charsets and forms are not.
func isPlainJSON(body []byte) bool {
	starts := bytes.HasPrefix(body, []byte("{")) || bytes.HasPrefix(body, []byte("[{"))
	return starts && len(body) > 1 && body[1] != 0 && utf8.Valid(body)
}

// wordSets has, for each alternative, the words that any text which matches it must hold.
type wordSets [][][]byte

func (ps patterns) words() wordSets {
	sets := make(wordSets, len(ps))
	for i, p := range ps {
		sets[i] = bytes.FieldsFunc([]byte(strings.Join(p.pieces, " ")), separatesWords)
	}
	return sets
}

func separatesWords(r rune) bool {
	return r < utf8.RuneSelf && !unicode.IsLetter(r) && !unicode.IsDigit(r)
}

func (sets wordSets) anyIn(folded []byte) bool {
	return slices.ContainsFunc(sets, func(words [][]byte) bool {
		return !slices.ContainsFunc(words, func(word []byte) bool { return !bytes.Contains(folded, word) })
	})
}

// mayEscapeWords reports whether undoing JSON's escapes could bring out a word.
// The usual ones, such as \n and \u003c, only separate words.
func mayEscapeWords(json []byte) bool {
	for {
		_, escape, found := bytes.Cut(json, []byte(`\`))
		if !found || len(escape) == 0 {
			return false
		}
		json = escape[1:]
		switch escape[0] {
		case '\\':
			json = escape // in JSON that a string holds, it starts an escape in its turn
		case 'u':
			digits := json[:min(len(json), 4)]
			var code [2]byte
			_, err := hex.Decode(code[:], digits)
			if err != nil || code[0] != 0 || code[1] == '\\' || !separatesWords(rune(code[1])) {
				return true
			}
			json = json[len(digits):]
		}
		// An accent would join the escape's last letter.
		if len(json) > 0 && json[0] >= utf8.RuneSelf {
			return true
		}
	}
}

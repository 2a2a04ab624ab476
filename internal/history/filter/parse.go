package filter

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/text/suggest"
	"github.com/fizztap/fizztap/internal/text/wording"
)

// Parse reads a query. Its errors say what to write instead.
func Parse(text string) (Query, error) {
	words, err := split(text)
	if err != nil {
		return Query{}, err
	}
	q := Query{text: strings.TrimSpace(text)}
	for _, w := range words {
		t, err := w.term()
		if err != nil {
			return Query{}, err
		}
		t.negated = w.negated
		q.terms = append(q.terms, t)
	}
	q.targets = bindTargets(q.terms)
	slices.SortStableFunc(q.terms, func(a, b term) int { return int(a.depth - b.depth) })
	return q, nil
}

// word is one term as written.
type word struct {
	text    string
	negated bool
	key     string
	isPath  bool
	path    jsonpath.Path
	values  []value
}

// value is one alternative: the pieces between its wildcards.
type value struct {
	pieces []string
	whole  bool // it was quoted, or follows ==
}

func (v value) String() string { return strings.Join(v.pieces, "*") }

var (
	pathStart = regexp.MustCompile(`^\.\S`)
	// These escapes have braces, so that a search of raw JSON for \n or \u003c stays literal.
	numberedEscape = regexp.MustCompile(`^\\(?:u\{[[:xdigit:]]{1,6}|x\{[[:xdigit:]]{2})\}`)
)

func split(text string) ([]word, error) {
	var words []word
	for {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
		if text == "" {
			return words, nil
		}
		w, rest, err := readWord(text)
		if err != nil {
			return nil, err
		}
		w.text, text = text[:len(text)-len(rest)], rest
		words = append(words, w)
	}
}

func readWord(text string) (w word, rest string, err error) {
	rest, w.negated = strings.CutPrefix(text, "-")
	var whole bool
	if w.key, rest, whole = cutKey(rest); w.key == "" && pathStart.MatchString(rest) {
		w.isPath = true
		if w.path, rest, err = jsonpath.Cut(rest); err != nil || !strings.HasPrefix(rest, "=") {
			return w, rest, err
		}
		rest = rest[1:]
		// .a==b also matches a value that holds "=b", as it would if == meant nothing.
		if literal, _, _ := readValue(rest); strings.HasPrefix(rest, "=") && strings.Trim(literal.String(), "=") != "" {
			w.values, rest, whole = []value{literal}, rest[1:], true
		}
	}
	for more := true; more; rest, more = strings.CutPrefix(rest, ",") {
		var v value
		if v, rest, err = readValue(rest); err != nil {
			return w, rest, err
		}
		if v.whole || v.String() != "" {
			v.whole = v.whole || whole
			w.values = append(w.values, v)
		}
	}
	if len(w.values) == 0 && w.key == "" {
		term := text[:len(text)-len(rest)]
		return w, rest, fmt.Errorf("%q is not a whole term: put a value after it, or quote it to search for it", term)
	}
	return w, rest, nil
}

var keyStart = regexp.MustCompile(`^(\pL+)(:|==)`)

// cutKey reads the key: or key== that text starts with, if any. Only == asks for whole values.
// A word that is no key may come before ==, and is then searched for like any other text.
func cutKey(text string) (key, rest string, whole bool) {
	match := keyStart.FindStringSubmatch(text)
	if match == nil || match[2] == "==" && !slices.Contains(KeyNames(), strings.ToLower(match[1])) {
		return "", text, false
	}
	return strings.ToLower(match[1]), text[len(match[0]):], match[2] == "=="
}

func readValue(text string) (v value, rest string, err error) {
	text, v.whole = strings.CutPrefix(text, `"`)
	if !v.whole {
		end := strings.IndexFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
		if end < 0 {
			end = len(text)
		}
		return value{pieces: strings.Split(text[:end], "*")}, text[end:], nil
	}
	var piece []byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			v.pieces = append(v.pieces, string(piece))
			return v, text[i+1:], nil
		case c == '*':
			v.pieces, piece = append(v.pieces, string(piece)), nil
		case c == '\\' && i+1 < len(text) && strings.IndexByte(`"\*`, text[i+1]) >= 0:
			i++
			piece = append(piece, text[i])
		case c == '\\' && numberedEscape.MatchString(text[i:]):
			written := numberedEscape.FindString(text[i:])
			piece = appendNumbered(piece, written)
			i += len(written) - 1
		default:
			piece = append(piece, c)
		}
	}
	return v, "", errors.New(`a quote is not closed: end the value with "`)
}

// appendNumbered appends the character \u{1b} or the byte \x{ff}.
func appendNumbered(text []byte, written string) []byte {
	number, _ := strconv.ParseInt(written[len(`\u{`):len(written)-1], 16, 32)
	if written[1] == 'x' {
		return append(text, byte(number))
	}
	return utf8.AppendRune(text, rune(number))
}

func (w word) term() (term, error) {
	switch {
	case w.isPath:
		return jsonTerm(w.path, w.values), nil
	case w.key == "":
		key, value, found := strings.Cut(strings.TrimPrefix(w.text, "-"), "=")
		if found && slices.Contains(KeyNames(), key) {
			return term{}, fmt.Errorf("write %[1]s:%[2]s to match a part, or %[1]s==%[2]s for the whole", key, value)
		}
		return freeWords(w.values), nil
	}
	i := slices.IndexFunc(keys, func(k Key) bool { return k.Name == w.key })
	if i < 0 {
		return term{}, unknownKey(w.key)
	}
	if len(w.values) == 0 {
		return term{}, fmt.Errorf("%s: needs a value, as in %s", w.key, keys[i].Example)
	}
	return keys[i].term(w.values)
}

// synonyms are words that people try as keys, and that are too far in spelling for a suggestion to find.
var synonyms = map[string]string{
	"actor": "by", "user": "by", "author": "by", "from": "by", "title": "card", "event": "action", "type": "action",
	"sender": "provider", "verdict": "sig", "status": "app", "project": "board", "after": "since",
}

func unknownKey(key string) error {
	nearest, known := synonyms[key]
	if !known {
		nearest = suggest.Nearest(key, KeyNames())
	}
	key = wording.Cut(key, 40)
	offer := suggest.Offer("%q", nearest)
	return fmt.Errorf("unknown filter key %q%s To search for the text itself, quote it", key, offer)
}

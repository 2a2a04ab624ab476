package filter

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tidwall/gjson"
	"golang.org/x/text/unicode/norm"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

const (
	// maxWrittenValue keeps a term short enough for the filter's line editor.
	maxWrittenValue = 3000
	// keptEnds is how many bytes at each end stand for a longer value.
	keptEnds = 200
)

// ValueTerm returns the term that matches this whole value at this path, such as
// .action="card_closed". The value is given as JSON. The term is one line of
// printable characters. A value of over 3,000 characters is matched by its two ends.
func ValueTerm(path jsonpath.Path, json string) string {
	text := json
	switch v := gjson.Parse(json); v.Type {
	case gjson.String:
		text = v.Str
	case gjson.JSON:
		text = jsontext.Compact(json)
	}
	// Numbers and null are quoted too, or they would match any string that holds them.
	if len(text) <= maxWrittenValue*utf8.UTFMax {
		if whole := escape(text); utf8.RuneCountInString(whole) <= maxWrittenValue {
			return path.String() + `="` + whole + `"`
		}
	}
	start, end := ends(text)
	return path.String() + `="` + escape(start) + "*" + escape(end) + `"`
}

// ends cuts only between whole characters, since matching joins a letter with its accents.
func ends(text string) (start, end string) {
	isBoundary := func(i int) bool {
		return utf8.RuneStart(text[i]) && norm.NFC.PropertiesString(text[i:]).BoundaryBefore()
	}
	kept := min(keptEnds, len(text)/3)
	i, j := kept, len(text)-kept
	for i > 0 && !isBoundary(i) {
		i--
	}
	for j < len(text) && !isBoundary(j) {
		j++
	}
	return text[:i], text[j:]
}

// With returns the query's text with key set to exactly the given values, in
// place of any term for it. With no values the key is only removed.
func (q Query) With(key string, values ...string) string {
	parts := q.wordsExcept(func(w word) bool { return w.key == key && !w.negated })
	if len(values) > 0 {
		parts = append(parts, key+":"+quoteAll(values, `"`, `"`))
	}
	return strings.Join(parts, " ")
}

// WithValueTerm returns the query's text with a term from [ValueTerm] added, in
// place of any term for the same path.
func (q Query) WithValueTerm(term string) string {
	path, _, _ := jsonpath.Cut(term)
	parts := q.wordsExcept(func(w word) bool { return w.isPath && !w.negated && w.path.String() == path.String() })
	return strings.Join(append(parts, term), " ")
}

// PartTerm returns the term that matches when the key's value holds any of the
// parts. No character in a part has a special meaning.
func PartTerm(key string, parts ...string) string {
	if allPlain(parts) {
		return key + ":" + strings.Join(parts, ",")
	}
	return key + ":" + quoteAll(parts, `"*`, `*"`)
}

func (q Query) wordsExcept(drop func(word) bool) []string {
	var texts []string
	words, _ := split(q.text) // it has been parsed once already
	for _, w := range words {
		if !drop(w) {
			texts = append(texts, w.text)
		}
	}
	return texts
}

// allPlain reports whether the values mean themselves without quotes.
func allPlain(values []string) bool {
	for _, v := range values {
		if v == "" || strings.ContainsAny(v, " ,") || escape(v) != v {
			return false
		}
	}
	return true
}

func quoteAll(values []string, opening, closing string) string {
	quoted := make([]string, len(values))
	for i, v := range values {
		quoted[i] = opening + escape(v) + closing
	}
	return strings.Join(quoted, ",")
}

// escape writes text for use between quotes. A line editor drops control
// characters and U+FFFD, so they are written by number.
func escape(text string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == '"' || r == '\\' || r == '*':
			out.WriteString(`\` + text[:size])
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x{%x}`, text[0])
		case r == utf8.RuneError || !unicode.IsPrint(r):
			fmt.Fprintf(&out, `\u{%x}`, r)
		default:
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}

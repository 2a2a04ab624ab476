package filter

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fizztap/fizztap/internal/text/casefold"
)

// maxCandidates is more than anyone cycles through.
const maxCandidates = 200

// Candidate is one way to finish the term at the cursor.
type Candidate struct {
	Label  string // the key, value or path alone, to show in a list; not escaped for a terminal
	Text   string // the whole query once it is chosen
	Cursor int    // where the cursor goes in Text, in runes
}

// Complete returns the ways to finish the key, value or JSON path that ends at
// the cursor, which counts runes as a line editor does. Letter case is ignored.
// What starts with the typed text comes before what only holds it.
func Complete(text string, cursor int, seen Seen) []Candidate {
	runes := []rune(text)
	cursor = min(max(cursor, 0), len(runes))
	before, after := string(runes[:cursor]), string(runes[cursor:])
	typed, options := seen.options(strings.TrimPrefix(lastTerm(before), "-"))
	// A choice also replaces the rest of the word that the cursor is in.
	if typed != "" {
		after = after[restOfWord(typed, after):]
	}
	candidates := make([]Candidate, min(len(options), maxCandidates))
	for i := range candidates {
		start := strings.TrimSuffix(before, typed) + options[i].text
		candidates[i] = Candidate{Label: options[i].label, Text: start + after, Cursor: utf8.RuneCountInString(start)}
	}
	return candidates
}

// option is what can replace the typed text.
type option struct{ label, text string }

// options returns the end of a term that is to be replaced, and what can replace it.
func (s Seen) options(term string) (typed string, options []option) {
	if key, values, _ := cutKey(term); key != "" {
		typed = lastValue(values)
		return typed, valueOptions(typed, s.values(key))
	}
	if strings.HasPrefix(term, ".") {
		return s.pathOptions(term)
	}
	for _, name := range KeyNames() {
		if strings.HasPrefix(name, strings.ToLower(term)) {
			options = append(options, option{name + ":", name + ":"})
		}
	}
	return term, options
}

func valueOptions(typed string, values []string) []option {
	plain := typed
	if v, _, err := readValue(closeQuote(typed)); err == nil {
		plain = v.String()
	}
	matching := rank(plain, values)
	options := make([]option, len(matching))
	for i, value := range matching {
		options[i] = option{value, value}
		// Without quotes, Web would match Web App as well.
		isPart := slices.ContainsFunc(matching, func(other string) bool {
			return len(other) > len(value) && strings.Contains(casefold.String(other), casefold.String(value))
		})
		if isPart || strings.HasPrefix(typed, `"`) || !allPlain([]string{value}) {
			options[i].text = `"` + escape(value) + `"`
		}
	}
	return options
}

// rank returns the names that start with typed, then those that hold it elsewhere, without repeats.
func rank(typed string, names []string) []string {
	typed = casefold.String(typed)
	var starting, holding []string
	listed := map[string]bool{}
	for _, name := range names {
		switch folded := casefold.String(name); {
		case listed[folded]:
		case strings.HasPrefix(folded, typed):
			starting, listed[folded] = append(starting, name), true
		case strings.Contains(folded, typed):
			holding, listed[folded] = append(holding, name), true
		}
	}
	ranked := slices.Concat(starting, holding)
	return ranked[:min(len(ranked), maxCandidates)]
}

// lastTerm returns the term that text ends in, which may have an open quote.
func lastTerm(text string) string {
	start, _ := scanUnquoted(text, unicode.IsSpace)
	return text[start:]
}

// lastValue returns the last of a list of alternatives.
func lastValue(values string) string {
	start, _ := scanUnquoted(values, func(r rune) bool { return r == ',' })
	return values[start:]
}

func closeQuote(text string) string {
	if endsInQuotes(text) {
		return text + `"`
	}
	return text
}

func endsInQuotes(text string) bool {
	_, open := scanUnquoted(text, unicode.IsSpace)
	return open
}

// scanUnquoted returns the offset after the last separator outside quotes, and whether text ends inside quotes.
func scanUnquoted(text string, isSeparator func(rune) bool) (start int, open bool) {
	escaped := false
	for i, r := range text {
		switch {
		case escaped:
			escaped = false
		case open && r == '\\':
			escaped = true
		case r == '"':
			open = !open
		case !open && isSeparator(r):
			start = i + utf8.RuneLen(r)
		}
	}
	return start, open
}

// restOfWord returns how much of the text after the cursor belongs to what is being typed.
func restOfWord(typed, after string) int {
	if closing := strings.IndexByte(after, '"'); closing >= 0 && endsInQuotes(typed) && endsInQuotes(after) {
		return len(after) - len(strings.TrimPrefix(after[closing+1:], "]"))
	}
	end := strings.IndexFunc(after, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",=:", r) })
	if end < 0 {
		return len(after)
	}
	return len(after) - len(strings.TrimPrefix(after[end:], ":"))
}

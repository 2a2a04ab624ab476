package redact

import (
	"encoding/json"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	address    = regexp.MustCompile(`([\pL\pN][\pL\pN._%+'-]*)@([\pL\pN-]+(?:\.[\pL\pN-]+)*\.\pL{2,})`)
	retinaFile = regexp.MustCompile(`^\dx\.\w+$`) // logo@2x.png

	// Group 1 of each grants access or names a person, whatever else is known.
	tokens = []*regexp.Regexp{
		regexp.MustCompile(`/public/(?:boards|collections)/([\w-]+)`),
		regexp.MustCompile(`\bsgid="([^"]+)"`),
		regexp.MustCompile(`([\w+=-]{8,}--[0-9a-f]{16,})`), // what Rails signs
		regexp.MustCompile(`/rails/(?:active_storage/)?\w+/(?:redirect/|proxy/)?([\w+=-]+)`),
		regexp.MustCompile(`/users/(\d+)\b`),
	}
	alphanumerics = regexp.MustCompile(`[0-9A-Za-z]+`)
	nonSpaces     = regexp.MustCompile(`\S+`)
	handle        = regexp.MustCompile(`@(\pL[\pL\pN]*)`)
)

// edits lists the replacements for a text, in the order in which they win an overlap.
func (k *identities) edits(v view) []edit {
	var edits []edit
	for _, at := range addressesIn(v.text) {
		// The @ is left, because a form or URL writes it escaped.
		edits = append(edits, v.edit(at[2], at[3], "user"+tag(v.text[at[0]:at[1]])), v.edit(at[4], at[5], "example.com"))
	}
	for id := range k.ids {
		for start := range occurrences(v.text, id) {
			edits = append(edits, scramble(v, start, start+len(id))...)
		}
	}
	for _, token := range tokens {
		for _, at := range token.FindAllStringSubmatchIndex(v.text, -1) {
			edits = append(edits, scramble(v, at[2], at[3])...)
		}
	}
	for slug := range k.slugs {
		for start := range occurrences(v.text, slug) {
			if len(slug) >= 6 || strings.HasPrefix(v.text[start+len(slug):], "/") && !endsWithCardPath(v.text[:start]) {
				edits = append(edits, scramble(v, start, start+len(slug))...)
			}
		}
	}
	return append(edits, k.nameEdits(v)...)
}

func endsWithCardPath(before string) bool { return strings.HasSuffix(before, "/cards/") }

// nameEdits replaces word by word, so that a first name alone gets the stand-in that it has in the full name.
func (k *identities) nameEdits(v view) []edit {
	var edits []edit
	handles := map[string]bool{}
	for _, name := range slices.SortedFunc(maps.Keys(k.names), func(a, b string) int { return len(b) - len(a) }) {
		for _, h := range handlesOf(name) {
			handles[h] = true
		}
		for start := range occurrences(v.text, name) {
			if isStructure(v.text[:start], name, v.text[start+len(name):]) {
				continue
			}
			for _, word := range nonSpaces.FindAllStringIndex(name, -1) {
				edits = append(edits, v.edit(start+word[0], start+word[1], nameFor(name[word[0]:word[1]])))
			}
		}
	}
	for _, at := range handle.FindAllStringSubmatchIndex(v.text, -1) {
		if word := v.text[at[2]:at[3]]; handles[strings.ToLower(word)] {
			edits = append(edits, v.edit(at[2], at[3], nameFor(word)))
		}
	}
	return edits
}

// handlesOf lists what follows an @ for a person in Fizzy: the whole name, the
// initials, or the first name and last initial. The first name alone is a name of its own.
func handlesOf(name string) []string {
	words, initials := strings.Fields(strings.ToLower(name)), []rune{}
	for _, word := range words {
		initials = append(initials, []rune(word)[0])
	}
	if len(words) < 2 {
		return words
	}
	return []string{strings.Join(words, ""), string(initials), words[0] + string(initials[len(initials)-1])}
}

var structuralValue = regexp.MustCompile(`"(action|event|type|role|status)":\s*"$|</?$`)

// isStructure tells a word of the format from a person who goes by it, such as admin or null.
func isStructure(before, name, after string) bool {
	glued := strings.TrimRight(before, "_-") != before || strings.TrimLeft(after, "_-") != after
	quoted := strings.HasSuffix(before, `"`) && strings.HasPrefix(after, `"`)
	return json.Valid([]byte(name)) && !quoted ||
		name == strings.ToLower(name) && hasCase(name) &&
			(glued || strings.HasPrefix(after, "://") || structuralValue.MatchString(before[max(len(before)-20, 0):]))
}

func addressesIn(text string) [][]int {
	if !strings.Contains(text, "@") {
		return nil
	}
	return slices.DeleteFunc(address.FindAllStringSubmatchIndex(text, -1), func(at []int) bool {
		return retinaFile.MatchString(text[at[4]:at[5]])
	})
}

// occurrences finds value as a whole word, unless it is a JSON key.
func occurrences(text, value string) iter.Seq[int] {
	first, _ := utf8.DecodeRuneInString(value)
	last, _ := utf8.DecodeLastRuneInString(value)
	return func(yield func(int) bool) {
		for from := 0; ; {
			i := strings.Index(text[from:], value)
			if i < 0 {
				return
			}
			start := from + i
			from = start + len(value)
			before, _ := utf8.DecodeLastRuneInString(text[:start])
			after, _ := utf8.DecodeRuneInString(text[from:])
			isKey := before == '"' && strings.HasPrefix(text[from:], `":`)
			if !isKey && !joins(before, first) && !joins(last, after) && !yield(start) {
				return
			}
		}
	}
}

// joins reports whether two characters belong to one word. Scripts without case put no spaces around a name.
func joins(a, b rune) bool {
	inWord := func(r rune) bool { return unicode.IsUpper(r) || unicode.IsLower(r) || unicode.IsDigit(r) }
	return inWord(a) && inWord(b)
}

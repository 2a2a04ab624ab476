package redact

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// dictionary is a trie of the known values, so that a scan costs the same however many there are.
// It ignores letter case and accents, and reads all separators alike: each entry says how close a match must be.
type dictionary struct {
	next    map[edge]int32
	entries map[int32][]entry
}

type edge struct {
	from int32
	char rune
}

type entry struct {
	kind     Kind
	matching matching
	value    string
}

// matching says how closely a text must match a known value to be replaced.
type matching int

const (
	exactly matching = iota
	anyCase
	asWord  // exactly, but in any case after an @ or in a file's name
	afterAt // only as a mention
	asSlug  // a short one only as a segment of a path
)

// longestEntry bounds the work at each place in a text.
const longestEntry = 512

const separators = " -_.+\n\t\u00a0\u3000"

// fold gives the trie's form of a character, or 0 for a combining accent, which the trie skips.
func fold(r rune) rune {
	switch {
	case 'a' <= r && r <= 'z' || '0' <= r && r <= '9':
		return r
	case strings.ContainsRune(separators, r):
		return ' '
	case r >= utf8.RuneSelf && unicode.Is(unicode.Mn, r):
		return 0
	case r >= utf8.RuneSelf:
		if parts := norm.NFD.PropertiesString(string(r)).Decomposition(); parts != nil {
			r, _ = utf8.DecodeRune(parts)
		}
	}
	return unicode.ToLower(r)
}

func (d *dictionary) add(value string, kind Kind, how matching) {
	if value == "" || len(value) > longestEntry {
		return
	}
	if d.next == nil {
		d.next, d.entries = map[edge]int32{}, map[int32][]entry{}
	}
	var node int32
	for _, r := range value {
		step := edge{node, fold(r)}
		if step.char == 0 {
			continue
		}
		if d.next[step] == 0 {
			d.next[step] = int32(len(d.next) + 1)
		}
		node = d.next[step]
	}
	// Sorted, so that a stand-in does not depend on the order of learning.
	added := entry{kind, how, value}
	if i, found := slices.BinarySearchFunc(d.entries[node], added, compareEntries); !found {
		added.value = strings.Clone(value) // or the whole body would stay in memory
		d.entries[node] = slices.Insert(d.entries[node], i, added)
	}
}

func compareEntries(a, b entry) int {
	return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.matching, b.matching), cmp.Compare(a.value, b.value))
}

// candidate is the entries that match up to an end.
type candidate struct {
	end     int
	entries []entry
}

// at appends the candidates that begin at start, shortest first.
func (d *dictionary) at(found []candidate, text string, start int) []candidate {
	var node int32
	for end := start; end < len(text) && end-start < 2*longestEntry; {
		r, size := utf8.DecodeRuneInString(text[end:])
		end += size
		if char := fold(r); char != 0 {
			node = d.next[edge{node, char}]
		}
		if node == 0 {
			break
		}
		if entries := d.entries[node]; entries != nil {
			found = append(found, candidate{end, entries})
		}
	}
	return found
}

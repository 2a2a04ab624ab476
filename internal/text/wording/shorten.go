package wording

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// FirstFew lists at most limit items, and counts the rest: "a, b and 7 more".
func FirstFew[T any](items []T, limit int) string {
	var names []string
	for _, item := range items[:min(len(items), limit)] {
		names = append(names, fmt.Sprint(item))
	}
	list := strings.Join(names, ", ")
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", list, len(items)-limit)
	}
	return list
}

// Cut keeps at most limit characters of text, and adds … if it dropped any.
func Cut(text string, limit int) string {
	for offset := range text {
		if limit == 0 {
			return text[:offset] + "…"
		}
		limit--
	}
	return text
}

// CutBytes keeps at most limit bytes of text without splitting a character, and adds … if it dropped any.
func CutBytes(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return text[:RuneStart(text, limit)] + "…"
}

// RuneStart returns the offset of the character that holds the byte text[at].
// Where the text is not UTF-8, each byte is a character.
func RuneStart(text string, at int) int {
	for start := at; start >= 0 && start > at-utf8.UTFMax; start-- {
		if utf8.RuneStart(text[start]) {
			return start
		}
	}
	return at
}

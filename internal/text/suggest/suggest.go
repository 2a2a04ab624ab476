// Package suggest finds what the user probably meant to type.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known word that is closest to typed, or "" if none is close. Containing it counts as close.
func Nearest(typed string, known []string) string {
	typed = strings.ToLower(typed[:min(len(typed), 100)])
	// Distances are in tenths of an edit. One edit in four letters is still a slip.
	nearest, least := "", 10*max(1, len(typed)/4)+1
	for _, word := range known {
		if d := distance(typed, strings.ToLower(word)); d < least {
			nearest, least = word, d
		}
	}
	if nearest == "" {
		return shortestContaining(typed, known)
	}
	return nearest
}

func distance(typed, word string) int {
	edits := levenshtein.ComputeDistance(typed, word)
	switch {
	case edits == 2 && sameLetters(typed, word):
		return 9
	case len(typed) < 3: // any short word is an edit or two from another
		return 100 * edits
	}
	return 10 * edits
}

func shortestContaining(typed string, known []string) (shortest string) {
	for _, word := range known {
		lower := strings.ToLower(word)
		related := len(typed) > 2 && strings.Contains(lower, typed) || len(lower) > 2 && strings.HasPrefix(typed, lower)
		if related && (shortest == "" || len(word) < len(shortest)) {
			shortest = word
		}
	}
	return shortest
}

// Offer ends a sentence such as `unknown flag --x` with a question about meant,
// written in the given format, or with a full stop if meant is empty.
func Offer(format, meant string) string {
	if meant == "" {
		return "."
	}
	return ": did you mean " + fmt.Sprintf(format, meant) + "?"
}

// sameLetters spots swapped letters, which edit distance counts twice.
func sameLetters(a, b string) bool {
	return len(a) == len(b) && !strings.ContainsFunc(a, func(r rune) bool {
		return strings.Count(a, string(r)) != strings.Count(b, string(r))
	})
}

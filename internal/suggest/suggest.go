// Package suggest finds what the user probably meant to type.
package suggest

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known word that is closest to typed. Containing it counts as close.
func Nearest(typed string, known []string) string {
	typed = strings.ToLower(typed[:min(len(typed), 100)])
	nearest, least := "", 0
	for _, word := range known {
		lower := strings.ToLower(word)
		distance := 10 * levenshtein.ComputeDistance(typed, lower)
		if len(typed) > 1 && strings.Contains(lower, typed) || len(lower) > 2 && strings.HasPrefix(typed, lower) {
			distance = min(distance, 10+distance/20)
		}
		if sameLetters(typed, lower) {
			distance = min(distance, 9)
		}
		if nearest == "" || distance < least {
			nearest, least = word, distance
		}
	}
	return nearest
}

// sameLetters spots swapped letters, which edit distance counts twice.
func sameLetters(a, b string) bool {
	return len(a) == len(b) && !strings.ContainsFunc(a, func(r rune) bool {
		return strings.Count(a, string(r)) != strings.Count(b, string(r))
	})
}

package redact

import (
	"crypto/sha256"
	"crypto/sha3"
	"encoding/hex"
	"slices"
	"strings"
)

func tag(value string) string {
	sum := sha256.Sum256([]byte(strings.ToLower(value)))
	return hex.EncodeToString(sum[:3])
}

func nameFor(word string) string {
	if hasCase(word) && word == strings.ToLower(word) {
		return "name" + tag(word)
	}
	return "Name" + tag(word)
}

// scramble replaces letters with letters and digits with digits, so that an id keeps its type and form.
func scramble(v view, start, end int) []edit {
	value := v.text[start:end]
	noise := sha3.SumSHAKE128([]byte(value), len(value))
	var edits []edit
	for _, run := range alphanumerics.FindAllStringIndex(value, -1) {
		standIn := []byte(value[run[0]:run[1]])
		for i, c := range standIn {
			standIn[i] = another(c, noise[run[0]+i], i == 0)
		}
		edits = append(edits, v.edit(start+run[0], start+run[1], string(standIn)))
	}
	return edits
}

// another picks a different character of c's class. Hex stays hex, and a number never starts with 0.
func another(c, noise byte, leading bool) byte {
	classes := []string{"0123456789", "abcdef", "ghijklmnopqrstuvwxyz", "ABCDEF", "GHIJKLMNOPQRSTUVWXYZ"}
	class := classes[slices.IndexFunc(classes, func(class string) bool { return strings.IndexByte(class, c) >= 0 })]
	if leading {
		class = strings.TrimPrefix(class, "0")
	}
	class = strings.Replace(class, string(c), "", 1)
	return class[int(noise)%len(class)]
}

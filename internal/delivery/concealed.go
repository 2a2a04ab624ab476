package delivery

import "strings"

// concealMark cannot arrive in a path or header, so no sender can forge a concealed value.
const concealMark = "\x00"

// Concealed is what history keeps in place of a secret that a sender put in its path or headers.
func Concealed(source string) string { return concealMark + source + concealMark }

// HasConcealed reports whether a path or header once held a secret.
func HasConcealed(text string) bool { return strings.Contains(text, concealMark) }

// ReplaceConcealed replaces each concealed secret with what with makes of its source.
func ReplaceConcealed(text string, with func(source string) string) string {
	if !HasConcealed(text) {
		return text
	}
	parts := strings.Split(text, concealMark)
	for i := 1; i < len(parts); i += 2 {
		parts[i] = with(parts[i])
	}
	return strings.Join(parts, "")
}

// Readable names each concealed secret by its source.
func Readable(text string) string {
	return ReplaceConcealed(text, func(source string) string { return "[secret from " + source + "]" })
}

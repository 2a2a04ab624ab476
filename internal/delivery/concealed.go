package delivery

import "strings"

// Neither mark can arrive in a path or header, so no sender can forge a concealed value.
const (
	concealMark  = "\x00"
	spellingMark = "\x01"
)

// Concealed is what history keeps in place of a secret that a sender put in its path or headers.
func Concealed(source string) string { return concealMark + source + concealMark }

// HasConcealed reports whether a path or header once held a secret.
func HasConcealed(text string) bool { return strings.Contains(text, concealMark) }

// ConcealedSpelt is Concealed for a secret that was escaped. The spelling says how, so that it can be put back exactly.
func ConcealedSpelt(source, spelling string) string {
	if spelling == "" {
		return Concealed(source)
	}
	return Concealed(source + spellingMark + spelling)
}

// ReplaceConcealed replaces each concealed secret with what with makes of its source.
func ReplaceConcealed(text string, with func(source string) string) string {
	return ReplaceSpelt(text, func(source, _ string) string { return with(source) })
}

// ReplaceSpelt is ReplaceConcealed for a caller that needs each secret's spelling too.
func ReplaceSpelt(text string, with func(source, spelling string) string) string {
	if !HasConcealed(text) {
		return text
	}
	parts := strings.Split(text, concealMark)
	for i := 1; i < len(parts); i += 2 {
		source, spelling, _ := strings.Cut(parts[i], spellingMark)
		parts[i] = with(source, spelling)
	}
	return strings.Join(parts, "")
}

// ReplaceUnconcealed changes the parts of text that lie between its concealed secrets.
func ReplaceUnconcealed(text string, change func(part string) string) string {
	if !HasConcealed(text) {
		return change(text)
	}
	parts := strings.Split(text, concealMark)
	for i := 0; i < len(parts); i += 2 {
		parts[i] = change(parts[i])
	}
	return strings.Join(parts, concealMark)
}

// Readable names each concealed secret by its source.
func Readable(text string) string {
	return ReplaceConcealed(text, func(source string) string { return "[secret from " + source + "]" })
}

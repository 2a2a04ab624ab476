package delivery

import (
	"regexp"
	"strings"
)

// None of these marks can arrive in a path or header, so no sender can forge a concealed value.
const (
	concealMark     = "\x00"
	spellingMark    = "\x01"
	fingerprintMark = "\x02"
)

// Concealed is what history keeps in place of a secret that a sender put in its path or headers.
type Concealed struct {
	Source      string
	Fingerprint string // of the secret's value; history formats 1 and 2 have none
	Spelling    string // how the secret was escaped, so that it can be put back exactly
}

// Mark returns the text that is stored.
func (c Concealed) Mark() string {
	mark := c.Source
	if c.Fingerprint != "" {
		mark += fingerprintMark + c.Fingerprint
	}
	if c.Spelling != "" {
		mark += spellingMark + c.Spelling
	}
	return concealMark + mark + concealMark
}

// HasConcealed reports whether a path or header once held a secret.
func HasConcealed(text string) bool { return strings.Contains(text, concealMark) }

// ReplaceConcealed puts one text in place of every concealed secret.
func ReplaceConcealed(text, with string) string {
	return ReplaceMarks(text, func(Concealed) string { return with })
}

// ReplaceMarks replaces each concealed secret with what with makes of it.
func ReplaceMarks(text string, with func(Concealed) string) string {
	if !HasConcealed(text) {
		return text
	}
	parts := strings.Split(text, concealMark)
	for i := 1; i < len(parts); i += 2 {
		var c Concealed
		c.Source, c.Spelling, _ = strings.Cut(parts[i], spellingMark)
		c.Source, c.Fingerprint, _ = strings.Cut(c.Source, fingerprintMark)
		parts[i] = with(c)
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
	return ReplaceMarks(text, func(c Concealed) string { return "[secret from " + c.Source + "]" })
}

// ReadableSecret matches what Readable writes in place of a secret.
var ReadableSecret = regexp.MustCompile(`\[secret from [^\]]*\]`)

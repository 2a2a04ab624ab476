package testkit

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"
)

// AwkwardText generates text that is hard to escape, measure or wrap.
var AwkwardText = rapid.Map(rapid.SliceOfN(rapid.OneOf(
	rapid.SampledFrom([]string{
		" ", " ", "\n", "\t", "word", "*", "**", "_", "`", "~~", `\`, `\\`, "#", "1.", "- ", "|",
		"[a](b)", "<T>", "&amp;", "&#27;",
		"\x1b[2J", "\x1f", "\u009b", "\u202e", "\u00a0", "\u3000", "\xff", "日本語。", "👩\u200d💻", "❤\ufe0f", "e\u0301",
		"https://example.com/a/very/long/path?a=1&copy=2", "www.example.com", "a@b.example", ":+1:",
	}),
	rapid.StringN(1, 4, -1),
), 1, 6), func(parts []string) string { return strings.Join(parts, "") })

// Failer is a test or a property test.
type Failer interface {
	Fatalf(format string, args ...any)
}

var ownSequence = regexp.MustCompile(`\x1b\[[0-9;]+m|\x1b\]8;;((?i:https?://|mailto:)[!-~]+)?\x1b\\`)

// CheckPainted fails unless terminal output holds only the visible text and fizztap's own styling.
func CheckPainted(t Failer, painted, visible string) {
	text := ownSequence.ReplaceAllString(painted, "")
	unsafe := strings.ContainsFunc(text, func(r rune) bool {
		return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	})
	if unsafe || !utf8.ValidString(text) || text != visible {
		t.Fatalf("%q paints as %q", visible, text)
	}
}

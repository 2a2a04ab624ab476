package snippet

import (
	"go/format"
	"strconv"
	"strings"
	"unicode/utf8"
)

// language is how one language spells the two definitions.
type language struct {
	comment, indent string

	// quote writes any bytes as a string. raw writes printable text with no escapes, or returns "" if it cannot.
	quote, raw func(string) string
	// quoteBytes writes a line of a body that is not UTF-8.
	quoteBytes func(string) string
	// plus joins two literals on a line, and lineEnd joins a line to the next.
	plus, lineEnd string
	// text and binary are what comes before and after the body's lines.
	text, binary [2]string

	headersStart, pair, headersEnd string
	finish                         func(source string) string
}

var languages = map[Format]language{
	Go: {
		comment: "//", indent: "\t",
		quote: strconv.Quote, raw: rawUnless("`", "`", "`"), quoteBytes: byteQuoter(`"`, ""),
		plus: " + ", lineEnd: " +",
		text: [2]string{"var body = []byte(\n", ",\n)"}, binary: [2]string{"var body = []byte(\n", ",\n)"},
		headersStart: "var headers = map[string]string{", pair: ": ", headersEnd: "}",
		finish: gofmt,
	},
	Ruby: {
		comment: "#", indent: "  ",
		quote: textQuoter(`"`, "#", `\u{%x}`), raw: rawUnless("'", "'", "'", `\\`), quoteBytes: byteQuoter(`"`, "#"),
		plus: " ", lineEnd: ` \`,
		text: [2]string{"body =\n", ""}, binary: [2]string{"body = (\n", "\n).b"},
		headersStart: "headers = {", pair: " => ", headersEnd: "}",
		finish: declareEncoding,
	},
	// A text body is a string, since some test clients would serialise a Buffer as JSON.
	JavaScript: {
		comment: "//", indent: "  ",
		quote: textQuoter("'", "", `\u{%x}`), quoteBytes: byteQuoter("'", ""),
		lineEnd:      " +",
		text:         [2]string{"const body =\n", ";"},
		binary:       [2]string{"const body = Buffer.from(\n", ",\n  'latin1',\n);"},
		headersStart: "const headers = {", pair: ": ", headersEnd: "};",
	},
	Python: {
		comment: "#", indent: "    ",
		quote: textQuoter("'", "", `\U%08x`), raw: pythonRaw,
		quoteBytes: func(s string) string { return "b" + byteQuoter("'", "")(s) },
		plus:       " ",
		text:       [2]string{"body = (\n", "\n).encode()"}, binary: [2]string{"body = (\n", "\n)"},
		headersStart: "headers = {", pair: ": ", headersEnd: "}",
	},
}

func pythonRaw(s string) string {
	if !strings.Contains(s, `\`) {
		return ""
	}
	return rawUnless("r'", "'", "'")(s)
}

func (l language) bodyDefinition(body string) string {
	around, literal := l.text, l.textLiteral
	if !utf8.ValidString(body) {
		around, literal = l.binary, l.quoteBytes
	}
	lines := splitLines(body)
	for i, line := range lines {
		lines[i] = l.indent + literal(line)
	}
	return around[0] + strings.Join(lines, l.lineEnd+"\n") + around[1]
}

// textLiteral prefers a raw literal, in which JSON's quotes and backslashes read as they were sent.
func (l language) textLiteral(line string) string {
	content := strings.TrimRight(line, "\r\n")
	raw := ""
	if l.raw != nil && content != "" && isPrintable(content) {
		raw = l.raw(content)
	}
	switch {
	case raw == "":
		return l.quote(line)
	case content == line:
		return raw
	}
	return raw + l.plus + l.quote(line[len(content):])
}

// gofmt keeps the user's formatter from changing what they pasted.
func gofmt(source string) string {
	if formatted, err := format.Source([]byte(source)); err == nil {
		return string(formatted)
	}
	return source
}

// declareEncoding is for Ruby, which reads a piped script in the locale's encoding.
func declareEncoding(source string) string {
	if utf8.RuneCountInString(source) == len(source) {
		return source
	}
	return "# encoding: utf-8\n" + source
}

package redact

import (
	"encoding/hex"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tidwall/gjson"
	"golang.org/x/net/html"

	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// view is text with escapes undone, which remembers where each byte came from.
type view struct {
	text   string
	source []int32 // for each byte and the end, its offset in the source
	start  int     // where the text starts in the source, if it has no escapes and source is nil
}

type escapes struct {
	pattern hinted
	decode  func(string) string
}

var (
	formEscapes = escapes{pattern("", `%[0-9A-Fa-f]{2}|\+`), payload.Unescape}
	urlEscapes  = escapes{pattern("%", `%[0-9A-Fa-f]{2}`), payload.Unescape}
	htmlEscapes = escapes{pattern("&", `&#?\w{1,10};`), html.UnescapeString}

	quotedPrintableEscapes = escapes{
		pattern("=", `=[0-9A-F]{2}|=\r?\n`),
		func(escape string) string {
			decoded, _ := hex.DecodeString(escape[1:]) // a soft line break decodes to nothing
			return string(decoded)
		},
	}
	// A regular expression reads a byte that is not UTF-8 as U+FFFD.
	latin1Bytes = escapes{pattern("", `\x{FFFD}`), func(char string) string {
		if len(char) > 1 {
			return char
		}
		return string(charmap.Windows1252.DecodeByte(char[0]))
	}}
	jsonEscapes = escapes{
		pattern(`\`, `\\u[dD][89abAB][0-9A-Fa-f]{2}\\u[0-9A-Fa-f]{4}|\\u[0-9A-Fa-f]{4}|\\["\\/bfnrt]`),
		func(escape string) string { return gjson.Parse(`"` + escape + `"`).Str },
	}
)

// unescaped goes twice over JSON and HTML, because a mention carries escaped markup in an attribute.
func (v view) unescaped() view {
	v = v.peel(jsonEscapes).peel(htmlEscapes).peel(jsonEscapes).peel(htmlEscapes).peel(urlEscapes)
	if !utf8.ValidString(v.text) { // a field or a part can have a charset of its own
		return v.peel(latin1Bytes)
	}
	return v
}

func (v view) peel(e escapes) view {
	matches := e.pattern.indexes(v.text)
	if matches == nil {
		return v
	}
	var text strings.Builder
	source := make([]int32, 0, len(v.text)+1)
	done := 0
	copyTo := func(end int) {
		for text.WriteString(v.text[done:end]); done < end; done++ {
			source = append(source, int32(v.offset(done)))
		}
	}
	for _, match := range matches {
		escape := v.text[match[0]:match[1]]
		decoded := e.decode(escape)
		if decoded == escape {
			continue
		}
		copyTo(match[0])
		text.WriteString(decoded)
		for range len(decoded) {
			source = append(source, int32(v.offset(match[0])))
		}
		done = match[1]
	}
	copyTo(len(v.text))
	return view{text: text.String(), source: append(source, int32(v.offset(done)))}
}

func (v view) offset(i int) int {
	if v.source == nil {
		return v.start + i
	}
	return int(v.source[i])
}

func (v view) edit(start, end int, with string) edit {
	return edit{v.offset(start), v.offset(end), with}
}

func (v view) slice(start, end int) view {
	if v.source == nil {
		return view{text: v.text[start:end], start: v.start + start}
	}
	return view{text: v.text[start:end], source: v.source[start : end+1]}
}

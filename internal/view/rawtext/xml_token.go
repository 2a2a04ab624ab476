package rawtext

import "strings"

// xmlKind is the kind of a token. Those of encoding/xml would not do: it stops
// at the first error, and rewrites entities and prefixes.
type xmlKind int

const (
	xmlText xmlKind = iota
	xmlOpen
	xmlClose
	xmlWhole // an element that is opened and closed
	xmlNote  // a comment, a declaration or a processing instruction
)

// xmlSections are the tokens in which < and > mean nothing.
var xmlSections = []struct {
	start, end string
	kind       xmlKind
}{{"<![CDATA[", "]]>", xmlText}, {"<!--", "-->", xmlNote}, {"<?", "?>", xmlNote}}

// firstXMLToken returns at least one byte. A < that starts no tag is text.
func firstXMLToken(text string) (string, xmlKind) {
	for _, section := range xmlSections {
		if inside, found := strings.CutPrefix(text, section.start); found {
			_, after, _ := strings.Cut(inside, section.end)
			return text[:len(text)-len(after)], section.kind
		}
	}
	end := len(text)
	if next := strings.IndexByte(text[1:], '<'); next >= 0 {
		end = next + 1
	}
	switch tag := leadingTag(text[:end]); {
	case tag == "":
		return text[:end], xmlText
	case tag[1] == '/':
		return tag, xmlClose
	case tag[1] == '!':
		return tag, xmlNote
	case strings.HasSuffix(tag, "/>"):
		return tag, xmlWhole
	default:
		return tag, xmlOpen
	}
}

// leadingTag returns the tag that text starts with, or "".
func leadingTag(text string) string {
	if text[0] != '<' || strings.HasPrefix(text, "< ") {
		return ""
	}
	var quote byte
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			return text[:i+1]
		}
	}
	return ""
}

package sender

import (
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// visibleText reduces HTML to its words on one line, for summaries and searching.
func visibleText(markup string) string {
	if markup == "" {
		return ""
	}
	var text strings.Builder
	tokens := html.NewTokenizer(strings.NewReader(markup[:min(len(markup), maxText)]))
	for hidden := false; ; {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			return strings.Join(strings.FieldsFunc(text.String(), isHTMLSpace), " ")
		case html.TextToken:
			if !hidden {
				text.Write(tokens.Text())
			}
		default:
			name, _ := tokens.TagName()
			tag := atom.Lookup(name)
			hidden = kind == html.StartTagToken && (tag == atom.Script || tag == atom.Style)
			if !inlineTags[tag] {
				text.WriteByte(' ')
			}
		}
	}
}

// inlineTags may stand inside a word. Any other tag separates words.
var inlineTags = map[atom.Atom]bool{
	atom.A: true, atom.B: true, atom.Code: true, atom.Del: true, atom.Em: true, atom.I: true,
	atom.Mark: true, atom.S: true, atom.Span: true, atom.Strong: true, atom.U: true,
}

func isHTMLSpace(r rune) bool { return strings.ContainsRune(" \t\r\n\f", r) }

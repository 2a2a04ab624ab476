package explorer

import (
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const (
	maxPreviewWidth = 72
	maxPreviewText  = 24 // cells for one key or value
	maxPreviewID    = 10 // for a long string without spaces, such as an id, which says little
)

// preview sums up a folded container in about room cells, as in {id: 7, tags: […], …}, 12 keys.
func (d *Document) preview(opener, room int) styled.Line {
	_, opening := d.keyAndValue(opener)
	closer := d.closer(opener)
	closing := d.text[closer:closer+1] + d.punctuationAfter(d.token(closer))
	count, noun := d.childrenBefore(opener, closer), "item"
	if d.text[closer] == '}' {
		noun = "key"
	}
	counted := humanize.Comma(int64(count)) + " " + english.PluralWord(count, noun, "")
	note := noteStyle.Text(" " + counted)
	room = min(room, maxPreviewWidth) - styled.Width(", …"+closing+note.String())

	text, separator := d.slice(opening), ""
	for line := d.lineAfter(opener); line != none; line = d.nextSibling(line) {
		longer := text + separator + d.previewMember(line)
		if styled.Width(longer) > room {
			text += separator + "…"
			break
		}
		text, separator = longer, ", "
	}
	return styled.Line{styled.Quiet.Text(text + closing), note}
}

func (d *Document) previewMember(line int) string {
	key, value := d.keyAndValue(line)
	text := d.shorten(value, maxPreviewText)
	if raw := d.slice(value); len(raw) > maxPreviewText && !strings.Contains(text, " ") && raw[0] == '"' {
		text = d.shorten(value, maxPreviewID)
	}
	switch {
	case d.isBracket(value):
		if d.openers.has(line) {
			text += "…"
		}
		text += map[string]string{"{": "}", "[": "]"}[d.slice(value)]
	case strings.HasPrefix(text, `"`) && strings.HasSuffix(text, "…"):
		text += `"`
	}
	if key.size() > 0 {
		return d.shorten(extent{key.start + 1, key.end - 1}, maxPreviewText) + ": " + text
	}
	return text
}

func (d *Document) shorten(x extent, width int) string {
	x.end = min(x.end, x.start+8*width)
	return styled.Line{styled.Plain(d.slice(x))}.Truncate(width).String()
}

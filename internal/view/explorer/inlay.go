package explorer

import (
	"sort"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/text/styled"
)

// maxInlays bounds the memory that a body of tiny strings costs. The rest stay strings.
const maxInlays = 10_000

// inlay is JSON that a string held. In a document's text it stands where the string stood,
// so that the cursor, folds, paths and search all work inside it.
type inlay struct {
	extent
	sent     string // the string token
	isBase64 bool
}

func (i inlay) label() styled.Span {
	if i.isBase64 {
		return noteStyle.Text(" JSON in base64")
	}
	return noteStyle.Text(" JSON in a string")
}

// expander writes a document with its inlays in place.
type expander struct {
	text   strings.Builder
	inlays []inlay
}

func (x *expander) write(document string, layersLeft int) {
	done := 0
	for at, token := range jsontext.Tokens(document) {
		if layersLeft == 0 || len(x.inlays) == maxInlays {
			break
		}
		if !jsontext.MayEmbed(token) {
			continue
		}
		inner, ok := jsontext.Unwrap(gjson.Parse(token).Str)
		// A key stays a key, and a title such as "[1]" stays a title.
		if !ok || jsontext.IsKey(document[at+len(token):]) || !strings.Contains(inner.JSON, `"`) {
			continue
		}
		x.text.WriteString(document[done:at])
		done = at + len(token)
		index := len(x.inlays)
		x.inlays = append(x.inlays, inlay{extent{start: x.text.Len()}, token, inner.IsBase64()})
		x.write(strings.TrimSpace(inner.JSON), layersLeft-1)
		x.inlays[index].end = x.text.Len()
	}
	if len(x.inlays) > 0 { // otherwise the copy is not wanted
		x.text.WriteString(document[done:])
	}
}

// inlaysFrom returns the inlays that start at an offset or after it.
func (d *Document) inlaysFrom(at int) []inlay {
	return d.inlays[sort.Search(len(d.inlays), func(i int) bool { return d.inlays[i].start >= at }):]
}

func (d *Document) inlayAt(at int) (inlay, bool) {
	if from := d.inlaysFrom(at); len(from) > 0 && from[0].start == at {
		return from[0], true
	}
	return inlay{}, false
}

// asSent returns a value with each inlay turned back into its string.
func (d *Document) asSent(value extent) string {
	var sent strings.Builder
	for _, i := range d.inlaysFrom(value.start) {
		if i.start >= value.start && i.end <= value.end {
			sent.WriteString(d.text[value.start:i.start] + i.sent)
			value.start = i.end
		}
	}
	return sent.String() + d.slice(value)
}

package payload

import (
	"iter"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// Shape is a structure that a body has beyond its [Kind].
type Shape int

// The shapes.
const (
	Unshaped Shape = iota
	XML
	JSONLines
	Multipart
)

var xmlStart = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|[\pL_][\pL\d_.:-]*[\s/>])`)

// isXML leaves to HTML what has its tags, unless the body or its type says XML.
func isXML(head, mediaType string) bool {
	if !xmlStart.MatchString(head) {
		return false
	}
	declared := strings.HasPrefix(head, "<?xml") || strings.HasSuffix(mediaType, "xml")
	return declared || mediaType != "text/html" && !htmlMark.MatchString(head)
}

// Lines yields each line of JSON lines that is not blank, with its offset and without its line end.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := 0
		for line := range strings.Lines(text) {
			if jsontext.SkipSpace(line) != "" && !yield(start, strings.TrimRight(line, "\r\n")) {
				return
			}
			start += len(line)
		}
	}
}

// LinesAsArray returns JSON lines as one array, with null for each line that is not an object or an array.
func (p Payload) LinesAsArray() gjson.Result {
	var items []string
	for _, line := range Lines(p.Text) {
		if !jsontext.IsDocument(line) {
			line = "null"
		}
		items = append(items, line)
	}
	return gjson.Parse("[" + strings.Join(items, ",") + "]")
}

// isJSONLines looks only at the first three lines, and lets any one of them be damaged.
func isJSONLines(text string) bool {
	var lines []string
	for _, line := range Lines(text) {
		if lines = append(lines, strings.TrimSpace(line)); len(lines) == 3 {
			break
		}
	}
	lines = append(lines, "", "")
	first, second, third := lines[0], lines[1], lines[2]
	if jsontext.IsDocument(first) {
		return jsontext.StartsDocument(second) || jsontext.StartsDocument(third)
	}
	// After one of these marks, the second line may be a value inside the first.
	leadsOn := strings.TrimRight(first, "{[,:") != first
	return jsontext.IsDocument(second) && (!leadsOn || jsontext.StartsDocument(third))
}

// Batch counts what a JSON array or JSON lines hold.
type Batch struct {
	Events  int // objects
	Others  int // any other JSON values
	Damaged int // lines that are not an object or an array
}

// Batch counts the body's values, and reports whether it is an array or JSON lines at all.
func (p Payload) Batch() (batch Batch, ok bool) {
	count := func(_, value gjson.Result) bool {
		if value.IsObject() {
			batch.Events++
		} else {
			batch.Others++
		}
		return true
	}
	switch {
	case p.Shape == JSONLines:
		for _, line := range Lines(p.Text) {
			if jsontext.IsDocument(line) {
				count(gjson.Result{}, gjson.Parse(line))
			} else {
				batch.Damaged++
			}
		}
	case p.Kind == JSON && !p.TooDeep && p.JSON().IsArray():
		p.JSON().ForEach(count)
	default:
		return Batch{}, false
	}
	return batch, true
}

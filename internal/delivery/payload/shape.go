package payload

import (
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

// Shape is a structure that a body has beyond its [Kind]. It only decides how the body is shown.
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

// isJSONLines looks only at the first two lines, so that a batch with a damaged line still counts.
func isJSONLines(text string) bool {
	first, rest, _ := strings.Cut(strings.TrimLeft(text, jsonSpace), "\n")
	second, _, _ := strings.Cut(strings.TrimLeft(rest, jsonSpace), "\n")
	looksWhole := strings.HasSuffix(strings.TrimRight(first, jsonSpace), "}")
	return startsLikeJSON(second) && (isJSONDocument(first) || looksWhole && isJSONDocument(second))
}

func isJSONDocument(text string) bool {
	return startsLikeJSON(text) && !tooDeep(text) && gjson.Valid(text)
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
		for line := range strings.Lines(p.Text) {
			if isJSONDocument(line) {
				count(gjson.Result{}, gjson.Parse(line))
			} else if strings.Trim(line, jsonSpace) != "" {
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

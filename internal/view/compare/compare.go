// Package compare finds how two bodies differ: JSON by path, forms by field, other text by line.
package compare

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
)

// maxDifferences is how many differences are listed.
const maxDifferences = 1000

// Method is how two bodies were compared.
type Method string

// The methods.
const (
	ByValue Method = "value"
	ByShape Method = "shape"
	ByLine  Method = "line"
	ByByte  Method = "byte"
)

// Kind is what became of a value between the first body and the second.
type Kind string

// The kinds of difference.
const (
	Added   Kind = "added"
	Removed Kind = "removed"
	Changed Kind = "changed"
)

// Result is how the second body differs from the first. It encodes as JSON.
type Result struct {
	Same        bool         `json:"same"`
	Method      Method       `json:"method"`
	Differences []Difference `json:"differences"`
	// Nullable has the paths that are null in only one body. A shape does not count them as differences.
	Nullable []Difference `json:"nullable,omitempty"`
	// Truncated says that there may be more differences than are listed.
	Truncated bool     `json:"truncated,omitempty"`
	Notes     []string `json:"notes,omitempty"`
}

// Difference is one value, type or line that differs.
type Difference struct {
	Kind Kind `json:"kind"`
	// Path is written as the filter reads it. An index counts in the second body,
	// except that of a removed element. In a shape, [] stands for every element.
	Path string `json:"path,omitempty"`
	// Line counts from 1: in the first body if it was removed, else in the second.
	Line int `json:"line,omitempty"`
	// Old and New are JSON as sent, or else a type or a line as a JSON string.
	Old JSON `json:"old,omitempty"`
	New JSON `json:"new,omitempty"`
}

// JSON is the text of a JSON value.
type JSON string

// MarshalJSON returns the text itself, so that numbers stay as they were sent.
func (j JSON) MarshalJSON() ([]byte, error) {
	return bytes.ToValidUTF8([]byte(j), []byte("\ufffd")), nil
}

// Values compares what two requests' bodies hold. Indentation, key order, the way
// a string is escaped, line ends, gzip and the charset make no difference. It reads all of
// both bodies, so a UI should call it in the background.
func Values(a, b delivery.Request) Result { return compare(a, b, ByValue) }

// Shapes compares only keys and types. An array's length makes no difference,
// and neither does null in place of a value. Bodies without keys are compared as by [Values].
func Shapes(a, b delivery.Request) Result { return compare(a, b, ByShape) }

func compare(a, b delivery.Request, method Method) Result {
	r := Result{Method: method, Differences: []Difference{}}
	first, second := payload.Decode(headerOf(a, b), a.Body), payload.Decode(headerOf(b, a), b.Body)
	firstJSON, secondJSON := structure(first), structure(second)
	switch {
	case first.Kind == payload.Binary || second.Kind == payload.Binary:
		r.Method = ByByte
		r.compareBytes(unpacked(a.Body), unpacked(b.Body))
	case !firstJSON.Exists() || !secondJSON.Exists():
		r.Method = ByLine
		r.compareLines(first.Text, second.Text)
	case method == ByShape:
		r.compareShapes(firstJSON, secondJSON)
	default:
		r.compareValues(firstJSON, secondJSON)
	}
	if r.Method != method && (method == ByShape || firstJSON.Exists() || secondJSON.Exists()) {
		r.Notes = append(r.Notes, fmt.Sprintf("Compared by %s, since %s.", r.Method, whyNotByPath(first, second)))
	}
	r.Same = len(r.Differences) == 0 && !r.Truncated
	return r
}

// headerOf lets a bare file be read in the way that the other body declares.
func headerOf(r, other delivery.Request) http.Header {
	if r.Header.Get("Content-Type") == "" {
		return other.Header
	}
	return r.Header
}

func whyNotByPath(first, second payload.Payload) string {
	switch {
	case first.TooDeep || second.TooDeep:
		return "the JSON is nested too deep"
	case structure(first).Exists():
		return "the second body is not valid JSON or a form"
	case structure(second).Exists():
		return "the first body is not valid JSON or a form"
	}
	return "neither body is valid JSON or a form"
}

// structure returns a body as JSON, or nothing if it has no keys to compare by.
func structure(p payload.Payload) gjson.Result {
	switch {
	case p.Kind == payload.Form:
		return gjson.Parse(formAsJSON(p.Text))
	case p.Kind == payload.JSON && !p.TooDeep:
		return p.JSON()
	}
	return gjson.Result{}
}

func (r *Result) add(d Difference) {
	if len(r.Differences) == maxDifferences {
		r.Truncated = true
		return
	}
	r.Differences = append(r.Differences, d)
}

// formAsJSON writes a form as an object. A repeated field becomes a duplicate
// key, and a field that holds JSON is compared inside.
func formAsJSON(form string) string {
	var members []string
	// An editor may have added a final line end.
	for field := range payload.FormFields(strings.TrimRight(form, "\r\n")) {
		value := field.Value()
		if !jsontext.IsDocument(value) {
			value = jsontext.Quote(value)
		}
		members = append(members, jsontext.Quote(field.Name)+":"+value)
	}
	return "{" + strings.Join(members, ",") + "}"
}

func quote(text string) JSON { return JSON(jsontext.Quote(text)) }

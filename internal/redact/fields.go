package redact

import (
	"iter"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
)

// The paths of what has no keys.
const (
	inBody = "the body"
	inPath = "the path"
)

// field is one value of a request.
type field struct {
	place
	view          // with its escapes undone
	isNumber bool // a JSON number, which must stay one
	isAction bool
}

func textField(name, text string) field {
	return field{place: place{path: []string{name}}, view: view{text: text}.unescaped()}
}

// walker splits a body into fields. A field's path is valid only during the visit.
type walker struct {
	rules      rules
	actionPath []string
	visit      func(field)
}

func eachField(m *sender.Message, visit func(field)) {
	profile := m.Sender
	w := walker{rulesFor(profile.Personal), splitPath(profile.ActionPath), visit}
	body := view{text: m.Payload.Text}
	switch {
	case m.Payload.Kind == payload.Binary || m.Payload.TooDeep:
	case m.Payload.Kind == payload.JSON:
		w.document(body, place{})
	case strings.HasPrefix(m.Header.Get("Content-Type"), "multipart/") && partHeader.MatchString(body.text):
		w.multipart(body)
	case m.Payload.Kind == payload.Form:
		w.form(body)
	case isJSONLines(body.text):
		for start, end := range spans(body.text, "\n") {
			w.document(body.slice(start, end), place{})
		}
	default:
		visit(textField(inBody, body.text))
	}
}

func (w walker) form(body view) {
	for start, end := range spans(body.text, "&") {
		key, _, hasValue := strings.Cut(body.text[start:end], "=")
		if !hasValue { // a stray &, so what follows is more likely text than a key
			w.text(body.slice(start, end).peel(formEscapes), place{path: []string{inBody}})
			continue
		}
		value := body.slice(start+len(key)+1, end).peel(formEscapes)
		if decoded, err := url.QueryUnescape(key); err == nil {
			key = decoded
		}
		w.text(value, w.formPlace(key))
	}
}

// formPlace reads a key such as user[name] as the path user.name.
func (w walker) formPlace(key string) place {
	var at place
	parts := splitPath(key)
	// Each part is matched against all before it, so a key may be no deeper than JSON.
	for _, part := range parts[max(0, len(parts)-payload.MaxDepth):] {
		at = w.rules.child(at.asObject(false), part)
	}
	return at
}

var partHeader = regexp.MustCompile(`(?i)content-disposition: *form-data; *name="([^"]*)"([^\r\n]*)\r?\n(?:[^\r\n]+\r?\n)*\r?\n`)

func (w walker) multipart(body view) {
	boundary, _, _ := strings.Cut(strings.TrimSpace(body.text), "\n")
	for start, end := range spans(body.text, strings.TrimSpace(boundary)) {
		part := body.slice(start, start+len(strings.TrimRight(body.text[start:end], "\r\n")))
		at := partHeader.FindStringSubmatchIndex(part.text)
		if at == nil {
			w.text(part, place{path: []string{inBody}})
			continue
		}
		key := part.text[at[2]:at[3]]
		w.text(part.slice(at[4], at[5]), place{path: []string{key, "filename"}})
		w.text(part.slice(at[1], len(part.text)), w.formPlace(key))
	}
}

func (w walker) document(source view, at place) {
	root := gjson.Parse(source.text)
	root.Index = len(source.text) - len(strings.TrimLeft(source.text, " \t\r\n"))
	w.value(source, root, at)
}

func (w walker) value(source view, v gjson.Result, at place) {
	switch {
	case v.Type == gjson.String:
		w.text(source.slice(v.Index+1, v.Index+len(v.Raw)-1).peel(jsonEscapes), at)
	case v.Type == gjson.Number:
		digits, _, _ := strings.Cut(strings.ToLower(v.Raw), "e")
		w.visit(field{place: at, view: source.slice(v.Index, v.Index+len(digits)), isNumber: true})
	case v.IsArray():
		v.ForEach(func(index, item gjson.Result) bool {
			w.value(source, item, w.rules.item(at, strconv.Itoa(int(index.Num))))
			return true
		})
	case v.IsObject():
		object := at.asObject(describesPerson(v))
		v.ForEach(func(key, child gjson.Result) bool {
			w.value(source, child, w.rules.child(object, key.Str))
			return true
		})
	}
}

// text visits a string, or the fields of the JSON that it holds.
func (w walker) text(value view, at place) {
	if len(at.path) < payload.MaxDepth && isJSON(value.text) {
		w.document(value, at)
		return
	}
	w.visit(field{place: at, view: value.unescaped(), isAction: len(at.path) > 0 && slices.Equal(at.path, w.actionPath)})
}

func isJSON(text string) bool {
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if !strings.HasPrefix(trimmed, "{") && !strings.HasPrefix(trimmed, "[") {
		return false
	}
	p := payload.Decode(nil, []byte(text))
	return p.Kind == payload.JSON && !p.TooDeep && p.Text == text
}

func isJSONLines(text string) bool {
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) != "" && !isJSON(line) {
			return false
		}
	}
	return true
}

// spans gives the start and end of each part of text between separators.
func spans(text, separator string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		start := 0
		for part := range strings.SplitSeq(text, separator) {
			if part != "" && !yield(start, start+len(part)) {
				return
			}
			start += len(part) + len(separator)
		}
	}
}

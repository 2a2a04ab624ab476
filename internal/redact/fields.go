package redact

import (
	"cmp"
	"encoding/base64"
	"iter"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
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

func textField(name string, text view) field {
	return field{place: place{path: []string{name}}, view: text.unescaped()}
}

// walker splits a body into fields. A field's path is valid only during the visit.
type walker struct {
	rules      rules
	actionPath []string
	visit      func(field) []edit

	edits  *[]edit
	inForm bool // what an edit writes must be escaped for a form
	layers int  // how many strings the walk is inside
}

// eachField visits each field of a message's body.
func eachField(m *sender.Message, visit func(field)) {
	editFields(m, func(f field) []edit {
		visit(f)
		return nil
	})
}

// editFields collects the edits that visit makes to each field, as edits of the payload's source.
func editFields(m *sender.Message, visit func(field) []edit) (edits []edit) {
	w := walker{
		rules: rulesFor(m.Sender.Personal), actionPath: jsonpath.Keys(m.Sender.ActionPath), visit: visit, edits: &edits,
	}
	p, body := m.Payload, view{text: m.Payload.Source()}
	switch {
	case p.Kind == payload.Binary || p.TooDeep:
	case p.Kind == payload.JSON:
		w.document(body, body.text, place{})
	case p.Shape == payload.Multipart:
		w.multipart(body, p.Fields())
	case p.Kind == payload.Form:
		w.form(body, place{})
	case p.Shape == payload.JSONLines:
		for start, line := range payload.Lines(body.text) {
			w.damagedJSON(body.slice(start, start+len(line)))
		}
	case p.Shape == payload.XML:
		w.xml(body)
	default:
		w.damagedJSON(body)
	}
	return edits
}

func (w walker) field(f field) { *w.edits = append(*w.edits, w.visit(f)...) }

// looseText visits what is under no key.
func (w walker) looseText(text view) { w.field(textField(inBody, text)) }

// damagedJSON reads text as JSON as far as that goes, since a cut line still says which values are names.
func (w walker) damagedJSON(text view) {
	if document, kept, ok := jsontext.Mend(text.text); ok {
		w.document(text, document, place{})
		text = text.slice(kept, len(text.text))
	}
	w.looseText(text)
}

// xmlLeaf matches an element that holds only text. Its groups are the name without a prefix, and the text.
var xmlLeaf = regexp.MustCompile(`<(?:[\w.-]+:)?([\w.-]+)(?:\s[^<>]*)?>([^<]+)</`)

func (w walker) xml(body view) {
	done := 0
	for _, at := range xmlLeaf.FindAllStringSubmatchIndex(body.text, -1) {
		w.looseText(body.slice(done, at[4]))
		w.text(body.slice(at[4], at[5]), w.rules.child(place{}, body.text[at[2]:at[3]]))
		done = at[5]
	}
	w.looseText(body.slice(done, len(body.text)))
}

func (w walker) form(body view, at place) {
	w.inForm = true
	form := w.formAsObject(at, payload.FormFields(body.text))
	for f := range payload.FormFields(body.text) {
		if f.HasValue {
			w.text(body.slice(f.ValueStart, f.End).peel(formEscapes), w.formPlace(form, f.Name))
		} else { // a stray &, so what follows is more likely text than a key
			w.looseText(body.slice(f.Start, f.End).peel(formEscapes))
		}
	}
}

func (w walker) formAsObject(at place, fields iter.Seq[payload.Field]) place {
	var members []member
	for f := range fields {
		members = append(members, member{key: f.Name})
	}
	return w.rules.object(at, members)
}

// formPlace reads a key such as user[name] as the path user.name.
func (w walker) formPlace(at place, key string) place {
	parts := jsonpath.Keys(key)
	// Each part is matched against all before it, so a key may be no deeper than JSON.
	for i, part := range parts[max(0, len(parts)-jsontext.MaxDepth):] {
		if i > 0 {
			at = w.rules.object(at, nil)
		}
		at = w.rules.child(at, part)
	}
	return at
}

func (w walker) multipart(body view, parts iter.Seq[payload.Field]) {
	done, form := 0, w.formAsObject(place{}, parts)
	for part := range parts {
		w.looseText(body.slice(done, part.Start))
		w.partHeaders(body.slice(part.Start, part.ValueStart), part.Name)
		w.partValue(body.slice(part.ValueStart, part.End), part, form)
		done = part.End
	}
	w.looseText(body.slice(done, len(body.text)))
}

// freeHeaderText matches a file's name, or the value of a header that does not say how to read the part.
var freeHeaderText = regexp.MustCompile(`(?i)^(?:content-type:.*?name|.*?filename)(.*)|^content-|^[\w-]+:(.*)`)

func (w walker) partHeaders(headers view, name string) {
	for start, line := range payload.Lines(headers.text) {
		switch at := freeHeaderText.FindStringSubmatchIndex(line); {
		case at == nil || start == 0: // the first line is the boundary
		case at[2] >= 0:
			w.text(headers.slice(start+at[2], start+at[3]), place{path: []string{name, "filename"}})
		case at[4] >= 0:
			w.looseText(headers.slice(start+at[4], start+at[5]))
		}
	}
}

func (w walker) partValue(value view, part payload.Field, form place) {
	at := w.formPlace(form, cmp.Or(part.Name, inBody))
	switch part.TransferEncoding() {
	case "quoted-printable":
		value = value.peel(quotedPrintableEscapes)
	case "base64":
		if plain, err := base64.StdEncoding.DecodeString(value.text); err == nil && utf8.Valid(plain) {
			encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
			w.encoded(value, string(plain), encode, at)
			return
		}
	}
	w.text(value, at)
}

// document walks JSON whose values are at the same offsets in source.
func (w walker) document(source view, document string, at place) {
	root := gjson.Parse(document)
	root.Index = len(document) - len(jsontext.SkipSpace(document))
	w.value(source, root, at)
}

func (w walker) value(source view, v gjson.Result, at place) {
	switch {
	case v.Type == gjson.String:
		w.text(source.slice(v.Index+1, v.Index+len(v.Raw)-1).peel(jsonEscapes), at)
	case v.Type == gjson.Number:
		digits, _, _ := strings.Cut(strings.ToLower(v.Raw), "e")
		w.field(field{place: at, view: source.slice(v.Index, v.Index+len(digits)), isNumber: true})
	case v.IsArray():
		for index, item := range v.ForEach {
			w.value(source, item, w.rules.item(at, strconv.Itoa(int(index.Num))))
		}
	case v.IsObject():
		var members []member
		for key, child := range v.ForEach {
			members = append(members, member{key.Str, child.Str})
		}
		object := w.rules.object(at, members)
		for key, child := range v.ForEach {
			w.value(source, child, w.rules.child(object, key.Str))
		}
	}
}

// formInString asks for three fields, so that text which only holds an = stays text.
var formInString = regexp.MustCompile(`^(?:[\w%.\[\]-]+=[^&\s]*&){2,}[\w%.\[\]-]+=\S*$`)

// text visits a string, or the fields of the JSON or form that it holds.
func (w walker) text(value view, at place) {
	inner, holdsJSON := jsontext.Unwrap(value.text)
	switch {
	case at.kind == none && w.layers <= jsontext.MaxLayers && formInString.MatchString(value.text):
		w.layers++
		w.form(value, at)
		// A token or an id may be JSON in base64, and is still replaced whole.
	case !holdsJSON, w.layers > jsontext.MaxLayers, inner.IsBase64() && at.kind != none:
		isAction := len(at.path) > 0 && slices.Equal(at.path, w.actionPath)
		w.field(field{place: at, view: value.unescaped(), isAction: isAction})
	case inner.IsBase64():
		w.encoded(value, inner.JSON, inner.Wrap, at)
	default:
		w.layers++
		w.document(value, value.text, at)
	}
}

// encoded visits the plain text of a value in base64. An edit shifts all that follows it, so the value is encoded anew.
func (w walker) encoded(value view, plain string, encode func(string) string, at place) {
	inner := w
	inner.edits, inner.inForm = new([]edit), false
	inner.text(view{text: plain}, at)
	if len(*inner.edits) == 0 {
		return
	}
	with := encode(apply(plain, *inner.edits))
	if w.inForm {
		with = url.QueryEscape(with)
	}
	*w.edits = append(*w.edits, value.edit(0, len(value.text), with))
}

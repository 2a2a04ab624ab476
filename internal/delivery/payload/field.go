package payload

import (
	"errors"
	"iter"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// Field is one field of a URL-encoded form, of a URL's query or of a multipart body.
type Field struct {
	Name     string // decoded
	Filename string // of a part that is a file, as it was sent, folders and all
	Raw      string // the value as it was written
	HasValue bool   // false for a name that no equals sign follows
	// The field runs from Start to End in the text that was split, and Raw from ValueStart to End.
	Start, ValueStart, End int

	// Only a part has these.
	header http.Header
	next   int // where the following boundary starts
}

// Value returns the value decoded. It is empty for a file, and for a part that is not text.
func (f Field) Value() string {
	if f.header == nil {
		return Unescape(f.Raw)
	}
	part, _ := f.part() // a damaged part has no text
	return part.Content.Text
}

// FormFields splits a URL-encoded form or a URL's query.
func FormFields(encoded string) iter.Seq[Field] {
	return func(yield func(Field) bool) {
		start := 0
		for pair := range strings.SplitSeq(encoded, "&") {
			name, raw, hasValue := strings.Cut(pair, "=")
			end := start + len(pair)
			field := Field{
				Name: Unescape(name), Raw: raw, HasValue: hasValue, Start: start, ValueStart: end - len(raw), End: end,
			}
			if pair != "" && !yield(field) {
				return
			}
			start = end + 1
		}
	}
}

// Unescape decodes a form's name or value. It keeps a percent sign that starts
// no escape, where url.QueryUnescape would give up on the whole value.
func Unescape(text string) string {
	if !strings.ContainsAny(text, "%+") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '+' {
			c = ' '
		} else if c == '%' && i+2 < len(text) {
			if decoded, err := strconv.ParseUint(text[i+1:i+3], 16, 8); err == nil {
				c, i = byte(decoded), i+2
			}
		}
		plain = append(plain, c)
	}
	return view(plain)
}

// Find returns the first of the fields that has this name, which may also be given escaped.
func Find(fields iter.Seq[Field], name string) (Field, bool) {
	unescaped := Unescape(name)
	for field := range fields {
		if field.Name == name || field.Name == unescaped {
			return field, true
		}
	}
	return Field{}, false
}

// HasFields reports whether the body is a form, whether URL-encoded or multipart.
func (p Payload) HasFields() bool { return p.Kind == Form || p.Shape == Multipart }

// Fields yields a form's fields, and nothing for any other body. Offsets count in Text,
// except that a multipart body's count in its unpacked bytes, since each part has its own encoding.
func (p Payload) Fields() iter.Seq[Field] {
	switch {
	case p.Shape == Multipart:
		return slices.Values(p.multipart.fields)
	case p.Kind == Form:
		return FormFields(p.Text)
	}
	return FormFields("")
}

// Source returns the text in which the offsets of [Payload.Fields] count.
func (p Payload) Source() string {
	if p.Shape == Multipart {
		return p.multipart.text
	}
	return p.Text
}

// Field returns a form's first value for name.
func (p Payload) Field(name string) string {
	field, _ := Find(p.Fields(), name)
	return field.Value()
}

// WithField returns an unpacked form in which the first field with this name has another value, or has been added.
func (p Payload) WithField(name, value string) (string, error) {
	switch {
	case p.Shape == Multipart:
		return p.multipart.with(name, value)
	case p.Kind == Form:
		return SetFormField(p.Text, name, value), nil
	}
	return "", errors.New("the body is not a form")
}

// WithoutField returns an unpacked form without the first field that has this name.
func (p Payload) WithoutField(name string) string {
	if p.Shape != Multipart {
		return DeleteFormField(p.Text, name)
	}
	field, _ := Find(p.Fields(), name)
	return p.multipart.text[:field.Start] + p.multipart.text[field.next:]
}

// SetFormField is [Payload.WithField] for a URL-encoded form or a URL's query.
func SetFormField(encoded, name, value string) string {
	value = url.QueryEscape(value)
	field, found := Find(FormFields(encoded), name)
	switch {
	case !found:
		return strings.TrimPrefix(encoded+"&"+url.QueryEscape(name)+"="+value, "&")
	case !field.HasValue:
		value = "=" + value
	}
	return encoded[:field.ValueStart] + value + encoded[field.End:]
}

// DeleteFormField is [Payload.WithoutField] for a URL-encoded form or a URL's query.
func DeleteFormField(encoded, name string) string {
	field, found := Find(FormFields(encoded), name)
	switch {
	case !found:
		return encoded
	case field.End == len(encoded):
		return strings.TrimSuffix(encoded[:field.Start], "&")
	}
	return encoded[:field.Start] + encoded[field.End+1:]
}

// Package payload makes a readable copy of a body, whatever its headers claim.
// The copy is only for understanding and showing: what is verified, stored and
// sent on is always the original.
package payload

import (
	"bytes"
	"mime"
	"net/http"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// Kind is what a body turned out to hold.
type Kind int

// The kinds of body.
const (
	Text Kind = iota
	JSON
	Form
	HTML
	Binary
)

// Payload is a body made readable.
type Payload struct {
	Kind    Kind
	Shape   Shape
	Text    string   // UTF-8; empty for Binary
	TooDeep bool     // JSON nested past jsontext.MaxDepth, and not checked further
	Guessed bool     // the bytes are not valid in any encoding that they name
	Notes   []string // what was undone to read it

	multipart *multipart // nil unless the Shape is Multipart
}

// Decode reads a body. The receiver has already refused any that unpacks past the user's limit.
func Decode(header http.Header, body []byte) Payload {
	var p Payload
	if IsGzip(body) {
		plain, err := Gunzip(body)
		if err != nil {
			note := "It looks like gzip but cannot be unpacked: " + err.Error() + "."
			return Payload{Kind: Binary, Notes: []string{note}}
		}
		body = plain
		p.Notes = append(p.Notes, "Shown unpacked from gzip.")
	}
	mediaType, params := contentType(header)
	unmarked := bytes.TrimPrefix(body, []byte(BOM))
	if boundary := findBoundary(unmarked, mediaType, params["boundary"]); boundary != "" {
		p.Shape, p.multipart = Multipart, splitMultipart(view(unmarked), boundary)
	}
	text, encoding, ok := ToUTF8(body, strings.ToLower(params["charset"]))
	if !ok {
		p.Kind = Binary
		return p
	}
	p.Text, p.Guessed = text, encoding == guessedLatin1 || encoding == guessedUTF8
	if p.Shape == Multipart {
		return p // each part has its own kind and encoding
	}
	if encoding != "" {
		p.Notes = append(p.Notes, "Shown decoded from "+encoding+".")
	}
	p.classify(mediaType)
	return p
}

// JSON returns the JSON document that the body holds, alone or in the payload field of either kind of form.
func (p Payload) JSON() gjson.Result {
	if p.Kind == JSON {
		return gjson.Parse(p.Text)
	}
	if text := p.Field("payload"); jsontext.IsDocument(text) {
		return gjson.Parse(text)
	}
	return gjson.Result{}
}

// Unescaped returns the text for searching: with escapes undone, and with embedded JSON opened.
func (p Payload) Unescaped() string {
	switch {
	case p.Kind == JSON || p.Shape == JSONLines:
		return jsontext.Unescaped(p.Text)
	case !p.HasFields():
		return p.Text
	}
	var plain strings.Builder
	for field := range p.Fields() {
		value := field.Value()
		if inner, ok := jsontext.Unwrap(value); ok {
			value = jsontext.Unescaped(inner.JSON)
		}
		if plain.Len() > 0 {
			plain.WriteByte('&')
		}
		plain.WriteString(field.Name + "=" + value)
	}
	return plain.String()
}

var (
	formStart = regexp.MustCompile(`^[\w.%+\[\]-]+=`)
	htmlMark  = regexp.MustCompile(`(?i)<(!doctype html|html|body|div|p|a|br|h[1-6])[\s/>]`)
)

// classify trusts the content over the declared type, which is often a client's default.
func (p *Payload) classify(mediaType string) {
	head := p.Text[:min(len(p.Text), 4096)]
	structured := jsontext.StartsDocument(p.Text)
	switch {
	case structured && jsontext.TooDeep(p.Text):
		p.Kind, p.TooDeep = JSON, true
		p.Notes = append(p.Notes, "Nested more than 256 levels deep, so it is shown as plain text.")
	case structured && gjson.Valid(p.Text):
		p.Kind = JSON
	case structured && isJSONLines(p.Text):
		p.Shape = JSONLines
	case structured && mediaType != "text/html" && (!htmlMark.MatchString(head) || strings.Contains(head, `":`)):
		p.Notes = append(p.Notes, "It starts like JSON but is not valid JSON.")
	case formStart.MatchString(head) &&
		(mediaType == "application/x-www-form-urlencoded" || !strings.ContainsAny(strings.TrimSpace(head), " \n")):
		p.Kind = Form
	case isXML(head, mediaType):
		p.Shape = XML
	case mediaType == "text/html" || htmlMark.MatchString(head):
		p.Kind = HTML
	}
}

// Charset returns the charset that a request declares, if any.
func Charset(header http.Header) string {
	_, params := contentType(header)
	return strings.ToLower(params["charset"])
}

func contentType(header http.Header) (mediaType string, params map[string]string) {
	value := header.Get("Content-Type")
	if !strings.Contains(value, ";") {
		return strings.ToLower(value), nil
	}
	mediaType, params, _ = mime.ParseMediaType(value)
	return mediaType, params
}

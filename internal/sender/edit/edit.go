// Package edit returns changed copies of a message, to be signed and sent. Nothing here changes a stored delivery.
package edit

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender"
)

var charsetParameter = regexp.MustCompile(`(?i)\s*;\s*charset\s*=[^;]*`)

// WithText returns the message with another body, given as plain UTF-8.
func WithText(m *sender.Message, text string) *sender.Message {
	r := m.Request
	r.Header, r.Body = m.Header.Clone(), []byte(text)
	r.Header.Del("Content-Encoding")
	if charset := payload.Charset(r.Header); charset != "" && charset != "utf-8" {
		r.Header.Set("Content-Type", charsetParameter.ReplaceAllString(r.Header.Get("Content-Type"), ""))
	}
	return m.Replace(r)
}

// Has reports whether the JSON has a value at a path that Set would take.
func Has(m *sender.Message, path string) bool { return selector.Lookup(m.View().JSON, path).Exists() }

// Set changes one value in the JSON, and leaves every other byte as it is. The path may lead into a string that
// holds JSON. The value is read as JSON where it can be, but a number or a boolean leaves a string a string.
func Set(m *sender.Message, pathText, value string) (*sender.Message, error) {
	if !m.View().JSON.Exists() || m.Payload.TooDeep {
		return nil, errors.New("the body is not JSON, so it has no fields to set")
	}
	document := m.View().JSON.Raw
	if m.Payload.Kind == payload.JSON {
		document = m.Payload.Text
	}
	path, err := jsonpath.Parse(pathText)
	if err == nil {
		document, err = path.Set(document, asJSON(value, path.Get(m.View().JSON)))
	}
	if err == nil && m.Payload.HasFields() {
		document, err = m.Payload.WithField("payload", document)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot set %s: %w", cmp.Or(pathText, `""`), err)
	}
	return WithText(m, document), nil
}

// asJSON writes a typed value as the JSON that takes the place of old.
func asJSON(value string, old gjson.Result) string {
	given := gjson.Parse(value)
	if !json.Valid([]byte(value)) || old.Type == gjson.String && (given.Type == gjson.Number || given.IsBool()) {
		return jsontext.QuoteLikeRails(value)
	}
	if inner, ok := jsontext.Unwrap(old.Str); ok && given.Type == gjson.JSON {
		return jsontext.Quote(inner.Wrap(value))
	}
	return value
}

// WithNewID returns the message with an id that has the shape of its present one.
func WithNewID(m *sender.Message) *sender.Message {
	r, places := m.View(), m.Sender.ID.Places()
	own := places.Pick(r)
	old := own.Get(r)
	id := newID(old)
	for _, place := range places {
		// Some senders write one id in two places.
		if place.Get(r) == old && (old != "" || place.Is(own) && own.Kind == selector.Header) {
			_ = place.Set(r, id) // a body that cannot be changed keeps its id
		}
	}
	s := m.Scheme()
	if s != nil && s.SignedID(r).InBody() {
		_ = s.SignedID(r).Set(r, newID(s.SignedID(r).Get(r))) // a body that cannot be changed keeps this id too
	}
	return m.Replace(r.Request)
}

func newID(like string) string {
	digits, kept := "0123456789abcdef", 4 // a prefix such as evt_
	id := []byte(like + strings.Repeat("0", max(0, 16-len(like))))
	if like != "" && strings.Trim(like, "0123456789") == "" {
		const shortest = 9 // and it still fits in 32 bits
		digits, kept, id = digits[:10], 1, []byte(like+strings.Repeat("0", max(0, shortest-len(like))))
		id[0] = '1'
	}
	random := make([]byte, len(id))
	_, _ = rand.Read(random) // it never fails
	for i := kept; i < len(id); i++ {
		if id[i] != '-' && id[i] != '_' {
			id[i] = digits[int(random[i])%len(digits)]
		}
	}
	return string(id)
}

// WithAction returns the message with another action, wherever its sender writes that.
func WithAction(m *sender.Message, action string) *sender.Message {
	p := m.Sender
	if p.ActionHeader != "" {
		m = withHeader(m, p.ActionHeader, action)
	}
	if renamed, err := Set(m, p.ActionPath, jsontext.QuoteLikeRails(action)); err == nil {
		return renamed
	}
	return m
}

// WithBody returns the message's headers around another body, with the header
// that names the action brought into line.
func WithBody(m *sender.Message, body []byte) *sender.Message {
	p := m.Sender
	if len(p.IDHeaders) > 0 {
		m = WithNewID(m)
	}
	m = WithText(m, string(body))
	action := selector.Scalar(selector.Lookup(m.View().JSON, p.ActionPath))
	if action != "" && p.ActionHeader != "" {
		return withHeader(m, p.ActionHeader, action)
	}
	return m
}

func withHeader(m *sender.Message, name, value string) *sender.Message {
	next := *m
	next.Header = m.Header.Clone()
	next.Header.Set(name, value)
	return &next
}

// Package edit returns changed copies of a message, to be signed and sent. Nothing here changes a stored delivery.
package edit

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
	"github.com/fizztap/fizztap/internal/sender"
)

// WithText returns the message with another body, given as plain UTF-8.
func WithText(m *sender.Message, text string) *sender.Message {
	r := m.Request
	r.Header, r.Body = m.Header.Clone(), []byte(text)
	r.Header.Del("Content-Encoding")
	mediaType, params, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
	if params != "" && !strings.Contains(strings.ToLower(params), "utf-8") {
		r.Header.Set("Content-Type", mediaType)
	}
	return m.Replace(r)
}

// WithJSON returns the message with another JSON document, inside a form if that is how it came.
func WithJSON(m *sender.Message, document string) *sender.Message {
	if m.Payload.Kind == payload.Form {
		document = "payload=" + url.QueryEscape(document)
	}
	return WithText(m, document)
}

var (
	indexBrackets = strings.NewReplacer("[", ".", "]", "")
	// A far index would fill the array with nulls up to it.
	farIndex = regexp.MustCompile(`(^|\.)\d{5,}(\.|$)`)
)

func plainPath(path string) string { return strings.TrimPrefix(indexBrackets.Replace(path), ".") }

// Has reports whether the JSON has a value at a path that Set would take.
func Has(m *sender.Message, path string) bool { return m.View().JSON.Get(plainPath(path)).Exists() }

// Set changes one value in the JSON, and leaves every other byte as it is. The
// value is read as JSON, unless it is not valid JSON or replaces a string with
// a number or boolean.
func Set(m *sender.Message, path, value string) (*sender.Message, error) {
	if !m.View().JSON.Exists() || m.Payload.TooDeep {
		return nil, errors.New("the body is not JSON, so it has no fields to set")
	}
	path = plainPath(path)
	old, given := m.View().JSON.Get(path), gjson.Parse(value)
	if !old.Exists() && farIndex.MatchString(path) {
		return nil, fmt.Errorf("cannot set %s: that index is far past the array's end", path)
	}
	if !json.Valid([]byte(value)) || old.Type == gjson.String && (given.Type == gjson.Number || given.IsBool()) {
		value = selector.QuoteJSON(value)
	}
	document := m.View().JSON.Raw
	if m.Payload.Kind == payload.JSON {
		document = m.Payload.Text
	}
	edited, err := sjson.SetRaw(document, path, value)
	if err != nil || !gjson.Valid(edited) || edited == document && old.Raw != value {
		return nil, fmt.Errorf("cannot set %q: write a path such as eventable.title or eventable.tags.0", path)
	}
	return WithJSON(m, edited), nil
}

// WithNewID returns the message with an id that has the shape of its present one.
func WithNewID(m *sender.Message) *sender.Message {
	r, places := m.View(), m.Sender.ID.Places()
	own := places.Pick(r)
	old := own.Get(r)
	id := newID(old)
	for _, place := range places {
		// Some senders write one id in two places.
		if place.Get(r) == old && (old != "" || place == own && own.Kind == selector.Header) {
			_ = place.Set(r, id) // a body that cannot be changed keeps its id
		}
	}
	s := m.Scheme()
	if s != nil && s.SignedID(r).InBody() {
		_ = s.SignedID(r).Set(r, newID(s.SignedID(r).Get(r))) // likewise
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
	if renamed, err := Set(m, p.ActionPath, selector.QuoteJSON(action)); err == nil {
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
	action := selector.Scalar(m.View().JSON.Get(p.ActionPath))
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

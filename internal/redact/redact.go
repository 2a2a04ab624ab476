// Package redact replaces what identifies people or grants access in a request,
// however it is escaped, and leaves every other byte alone.
//
// A body is split into fields, so keys are never touched. A field whose path says
// that it is personal is replaced whole, and its value is remembered. Every other
// field is then searched for the remembered values, and for emails and tokens.
package redact

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/sender"
)

var errUnreadable = errors.New(
	"the body is binary, in whole or in part, or nested too deeply, so it cannot be redacted: " +
		"save it as it is, or not at all")

// Redactor replaces the people of every message that it has learnt from. Its zero value knows nobody.
type Redactor struct {
	known       dictionary
	emailHashes set
	linkKeys    set // the part of each private link that grants access
}

// Redact learns from a message, and returns it as [Public] does but with stand-ins.
func (r *Redactor) Redact(m *sender.Message, at time.Time) (delivery.Request, Report, error) {
	if !isReadable(m.Payload) {
		return delivery.Request{}, Report{}, errUnreadable
	}
	request, err := Public(m, at)
	if err != nil {
		return delivery.Request{}, Report{}, err
	}
	m = m.Replace(request).SentTo(nil)
	r.Learn(m)

	var report Report
	edits := editFields(m, func(f field) []edit { return r.edits(f, &report) })
	if request.Body, err = encodeLike(m, apply(m.Payload.Source(), edits)); err != nil {
		return delivery.Request{}, Report{}, err
	}
	request.Path = apply(request.Path, r.edits(textField(inPath, view{text: request.Path}), &report))
	request.Header = request.Header.Clone()
	for _, name := range slices.Sorted(maps.Keys(request.Header)) {
		if value := request.Header[name][0]; !describesRequest(m, name) {
			request.Header[name][0] = apply(value, r.edits(textField(name, view{text: value}), &report))
		}
	}
	signed, err := m.Replace(request).Sign(m.TestSecret(), timeToSign(m, at))
	return signed, report, err
}

func isReadable(p payload.Payload) bool {
	for field := range p.Fields() {
		if _, _, isText := payload.ToUTF8([]byte(field.Raw), ""); !isText {
			return false
		}
	}
	return p.Kind != payload.Binary && !p.TooDeep
}

// describesRequest reports whether a header says what the request is, which a person's name must not change.
func describesRequest(m *sender.Message, name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "content-") || strings.HasPrefix(name, "accept") || name == "user-agent" ||
		strings.Contains(name, "signature") || strings.Contains(name, "timestamp") ||
		strings.EqualFold(name, m.Sender.ActionHeader) || strings.EqualFold(name, m.Signing().Header)
}

// HasAddresses reports whether a body holds an email address.
func HasAddresses(r delivery.Request) bool {
	return len(emailsIn(view{text: payload.Decode(r.Header, r.Body).Unescaped()}.unescaped().text)) > 0
}

// edit replaces a stretch of the source. Stand-ins are letters, digits, dots and colons, which need no
// escaping in any format.
type edit struct {
	start, end int
	with       string
}

func apply(source string, edits []edit) string {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })
	var out strings.Builder
	done := 0
	for _, e := range edits {
		if e.start >= done {
			out.WriteString(source[done:e.start])
			out.WriteString(e.with)
			done = e.end
		}
	}
	return out.String() + source[done:]
}

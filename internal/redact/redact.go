// Package redact replaces what identifies people in a request, however it is
// escaped, and leaves every other byte alone.
package redact

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/payload"
)

// Request redacts a request's body, and in its path and headers whatever the
// body gave away. people are names that are known some other way.
func Request(r delivery.Request, people []string) (delivery.Request, error) {
	p := payload.Decode(r.Header, r.Body)
	if p.Kind == payload.Binary || p.TooDeep {
		return r, errors.New("the body is binary or nested too deeply, so it cannot be redacted: save it as it is, or not at all")
	}
	var known identities
	for _, name := range people {
		known.addName(name)
	}
	base := baseView(p)
	edits := known.learnFromJSON(p, base)
	plain := base.unescaped()
	known.learnFromText(plain.text)

	body, err := encodeLike(r, apply(p.Text, append(edits, known.edits(plain)...)))
	redacted := delivery.Request{Method: r.Method, Path: known.redact(r.Path), Header: r.Header.Clone(), Body: body}
	for name, values := range redacted.Header {
		for i, value := range values {
			if name != "Content-Type" && name != "User-Agent" {
				values[i] = known.redact(value)
			}
		}
	}
	return redacted, err
}

// HasAddresses reports whether a body holds an email address.
func HasAddresses(r delivery.Request) bool {
	return len(addressesIn(baseView(payload.Decode(r.Header, r.Body)).unescaped().text)) > 0
}

func baseView(p payload.Payload) view {
	if p.Kind == payload.Form {
		return view{text: p.Text}.peel(formEscapes)
	}
	return view{text: p.Text}
}

func (k *identities) redact(text string) string {
	return apply(text, k.edits(view{text: text}.unescaped()))
}

// edit replaces a stretch of the source. Stand-ins are letters, digits and dots, which no format escapes.
type edit struct {
	start, end int
	with       string
}

// apply makes the edits. Of two that overlap, the one that starts first wins, and then the one listed first.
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

// encodeLike gives text the encoding and compression that the request's body has.
func encodeLike(r delivery.Request, text string) (body []byte, err error) {
	original := r.Body
	if payload.IsGzip(original) {
		if original, err = payload.Gunzip(original); err != nil {
			return nil, err
		}
	}
	body = []byte(text)
	if bytes.HasPrefix(original, []byte(payload.BOM)) {
		body = []byte(payload.BOM + text)
	} else if enc, _ := payload.Encoding(original, payload.Charset(r.Header)); enc != nil {
		body, err = enc.NewEncoder().Bytes(body)
	}
	if err != nil || !payload.IsGzip(r.Body) {
		return body, err
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(body)
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}

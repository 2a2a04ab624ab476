package signature

import (
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/delivery/selector"
)

const bodyOnly = "{body}"

// signedText is the text that a scheme signs, such as {timestamp}.{body}.
type signedText []textPiece

type textPiece struct {
	selector.Piece
	place selector.Place // for a placeholder such as {header:Date}
}

// Besides the obvious ones, {payload} is a form's payload field, or else the
// body; and {form} is the name and value of each field, sorted.
var placeholders = []string{"body", "timestamp", "id", "method", "url", "payload", "form", "secret"}

func parseSignedText(template string) (signedText, error) {
	pieces, err := selector.Split(template)
	if err != nil {
		return nil, err
	}
	text := make(signedText, len(pieces))
	for i, piece := range pieces {
		text[i].Piece = piece
		if piece.Name == "" || slices.Contains(placeholders, piece.Name) {
			continue
		}
		if text[i].place, err = selector.ParsePlace(piece.Name); err != nil {
			known := strings.Join(placeholders, "}, {")
			return nil, fmt.Errorf("{%s} is not known: write {%s} or {header:NAME}", piece.Name, known)
		}
	}
	return text, nil
}

// texts parses templates that are written in this package.
func texts(templates ...string) []signedText {
	parsed := make([]signedText, len(templates))
	for i, template := range templates {
		parsed[i], _ = parseSignedText(template) // the tests use every one
	}
	return parsed
}

func (t signedText) has(name string) bool {
	return slices.ContainsFunc(t, func(p textPiece) bool { return p.Name == name })
}

func (t signedText) template() string {
	var out strings.Builder
	for _, piece := range t {
		out.WriteString(piece.Text + around("{", piece.Name, "}"))
	}
	return out.String()
}

var angleBrackets = strings.NewReplacer("{", "<", "}", ">", "\n", `\n`)

func (t signedText) String() string { return angleBrackets.Replace(t.template()) }

// write expands the text in one pass, so that an id that reads "{timestamp}" stays as it is.
// Only hashes and buffers are written to, and they do not fail.
func (t signedText) write(w io.Writer, r *selector.Request, c claim, body, key []byte) {
	for _, piece := range t {
		if piece.Text != "" {
			_, _ = io.WriteString(w, piece.Text)
		}
		switch {
		case piece.Name == "payload" && r.Payload.Kind == payload.Form && isOnlyPayload(body):
			_, _ = io.WriteString(w, r.Payload.Field("payload"))
		case piece.Name == "body" || piece.Name == "payload":
			_, _ = w.Write(body)
		case piece.Name == "form":
			writeSortedForm(w, body)
		case piece.Name == "secret":
			_, _ = w.Write(key)
		default:
			_, _ = io.WriteString(w, piece.value(r, c))
		}
	}
}

func (p textPiece) value(r *selector.Request, c claim) string {
	switch p.Name {
	case "timestamp":
		return c.stamp
	case "id":
		return c.id
	case "method":
		return r.Method
	case "url":
		return c.url
	}
	return p.place.Get(r)
}

// isOnlyPayload reports whether payload is a form's only field. Any other field would not be signed.
func isOnlyPayload(body []byte) bool {
	return string(body[:min(len(body), len("payload="))]) == "payload=" && !slices.Contains(body, '&')
}

// writeSortedForm writes each distinct value of a field after its name. A body
// that is not a form is written whole, so that no part of it goes unsigned.
func writeSortedForm(w io.Writer, body []byte) {
	form, err := url.ParseQuery(string(body))
	if err != nil {
		_, _ = w.Write(body)
		return
	}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		slices.Sort(form[name])
		for _, value := range slices.Compact(form[name]) {
			_, _ = io.WriteString(w, name+value)
		}
	}
}

// around wraps a value that is present, and leaves an absent one out.
func around(before, value, after string) string {
	if value == "" {
		return ""
	}
	return before + value + after
}

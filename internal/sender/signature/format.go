package signature

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// format is how a signature is written, such as t={timestamp},v1={signature}.
// Where it is a list of labelled items, they may come in any order and repeat.
type format struct {
	whole     pattern
	items     []pattern
	separator string
}

type pattern []selector.Piece

func parseFormat(text, separator string) (format, error) {
	whole, err := selector.Split(text)
	if err != nil {
		return format{}, err
	}
	for i, piece := range whole {
		if !slices.Contains([]string{"signature", "timestamp", "id", ""}, piece.Name) {
			return format{}, fmt.Errorf("{%s} is not known: write {signature}, {timestamp} or {id}", piece.Name)
		}
		if i > 0 && piece.Text == "" {
			return format{}, fmt.Errorf("nothing comes before {%s} to show where it starts", piece.Name)
		}
	}
	f := format{whole: whole, items: []pattern{whole}, separator: separator}
	if !f.has("signature") {
		return format{}, errors.New("it must have {signature}")
	}
	for _, candidate := range []string{separator, ",", ";", " "} {
		items := labelledItems(text, candidate)
		if len(items) > 1 {
			f.items, f.separator = items, candidate
			break
		}
	}
	if separator != "" && (separator != f.separator || len(f.items) == 1 && strings.Contains(text, separator)) {
		return format{}, fmt.Errorf("it is not a list of labelled items with %q between them: "+
			"change or remove separator", separator)
	}
	return f, nil
}

// labelledItems cuts a format at a separator, if each part then has a label and a placeholder.
func labelledItems(text, separator string) (items []pattern) {
	if separator == "" {
		return nil
	}
	for part := range strings.SplitSeq(text, separator) {
		item, err := selector.Split(strings.TrimSpace(part))
		if err != nil || len(item) == 0 || item[0].Text == "" || item[0].Name == "" {
			return nil
		}
		items = append(items, item)
	}
	return items
}

func (f format) has(name string) bool {
	return slices.ContainsFunc(f.whole, func(p selector.Piece) bool { return p.Name == name })
}

// read adds what a header's value holds to the claim.
func (f format) read(value string, c *claim) {
	parts := []string{value}
	if f.separator != "" {
		parts = strings.Split(value, f.separator)
	}
	for _, part := range parts {
		part = strings.TrimSpace(part)
		if !slices.ContainsFunc(f.items, func(item pattern) bool { return item.read(part, c) }) {
			c.unparsed = appendBounded(c.unparsed, part)
		}
	}
}

// read fills in the claim if the text fits. A value runs up to the text that follows it in the pattern.
func (p pattern) read(text string, c *claim) (fits bool) {
	found := *c
	for i, piece := range p {
		text, fits = strings.CutPrefix(text, piece.Text)
		if !fits {
			return false
		}
		end := len(text)
		if i+1 < len(p) {
			end = strings.Index(text, p[i+1].Text)
		}
		switch {
		case end < 0, piece.Name == "" && text != "":
			return false
		case piece.Name == "signature":
			found.signatures = appendBounded(found.signatures, text[:end])
		case piece.Name == "timestamp":
			found.stamp = text[:end]
		case piece.Name == "id":
			found.id = text[:end]
		}
		text = text[end:]
	}
	*c = found
	return true
}

func (p pattern) write(signature string, c claim) string {
	var out strings.Builder
	values := map[string]string{"signature": signature, "timestamp": c.stamp, "id": c.id}
	for _, piece := range p {
		out.WriteString(piece.Text + values[piece.Name])
	}
	return out.String()
}

// prefix is the text just before the signature, within its item.
func (f format) prefix() string {
	for _, item := range f.items {
		if item[0].Name == "signature" {
			return item[0].Text
		}
	}
	return ""
}

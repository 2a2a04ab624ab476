package selector

import (
	"errors"
	"strings"
)

// Piece is a text, and the name of the placeholder that follows it, if any.
type Piece struct{ Text, Name string }

// Split cuts a text that has {placeholders} into pieces.
func Split(template string) (pieces []Piece, err error) {
	for template != "" {
		text, rest, opened := strings.Cut(template, "{")
		name, rest, closed := strings.Cut(rest, "}")
		if opened && (!closed || name == "") {
			return nil, errors.New("each { needs a name and a }")
		}
		pieces, template = append(pieces, Piece{text, name}), rest
	}
	return pieces, nil
}

// Label is a text made from a request: either places alone, or a template such
// as {header:Acme-Event}.{body:action}. Where a value is missing, the text that
// would have joined it on is left out too.
type Label []labelPart

type labelPart struct {
	text   string
	places Places
}

// ParseLabel reads a label, which may be empty.
func ParseLabel(template string) (Label, error) {
	if template != "" && !strings.Contains(template, "{") {
		template = "{" + template + "}"
	}
	pieces, err := Split(template)
	label := make(Label, len(pieces))
	for i := 0; i < len(pieces) && err == nil; i++ {
		label[i].text = pieces[i].Text
		label[i].places, err = ParsePlaces(pieces[i].Name)
	}
	return label, err
}

// Get returns the label's text for a request.
func (l Label) Get(r *Request) string {
	return l.Fill(func(places Places) string { return places.Get(r) })
}

// Fill returns the label's text, with the values that read finds.
func (l Label) Fill(read func(Places) string) (text string) {
	for i, part := range l {
		value := read(part.places)
		switch {
		case value == "" && part.places != nil:
		case text == "" && i > 0:
			text = value
		default:
			text += part.text + value
		}
	}
	return text
}

// Places returns the places of the label's first value.
func (l Label) Places() Places {
	if len(l) == 0 {
		return nil
	}
	return l[0].places
}

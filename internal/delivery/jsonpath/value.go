package jsonpath

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// Get returns the value at the path. It does not exist if the document has none there.
func (p Path) Get(document gjson.Result) gjson.Result {
	v := document
	for i, step := range p {
		switch v = Open(v); {
		case step.IsQuery:
			return v.Get(p[i:].syntax("")) // a query may try the steps after it on several values
		case v.Type != gjson.JSON:
			return gjson.Result{}
		}
		v = v.Get(gjson.Escape(step.Key))
	}
	return v
}

// Open returns the JSON that a string holds, plainly or in base64. It returns any other value as it is.
func Open(v gjson.Result) gjson.Result {
	if v.Type == gjson.String {
		if inner, ok := jsontext.Unwrap(v.Str); ok {
			return gjson.Parse(inner.JSON)
		}
	}
	return v
}

// Set puts a value, given as JSON, at the path, and leaves every other byte as it is. It adds any missing keys.
func (p Path) Set(document, value string) (string, error) {
	return p.edit(document, func(document string, rest Path) (string, error) {
		const farIndex = 10_000 // the array would be filled with nulls up to it
		isFar := func(s Step) bool { return s.Index >= farIndex }
		old := rest.Get(gjson.Parse(document))
		if !old.Exists() && slices.ContainsFunc(rest, isFar) {
			return "", errors.New("that index is far past the array's end")
		}
		edited, err := sjson.SetRaw(document, rest.syntaxToWrite(), value)
		if err != nil || !gjson.Valid(edited) || edited == document && old.Raw != value {
			return "", errNowhere
		}
		return edited, nil
	})
}

var errNowhere = errors.New("write a path such as eventable.title or eventable.tags.0")

// Delete takes the value at the path out of the document.
func (p Path) Delete(document string) (string, error) {
	return p.edit(document, func(document string, rest Path) (string, error) {
		return sjson.Delete(document, rest.syntaxToWrite())
	})
}

// edit calls change with the innermost document that the path leads into, and puts the result back in its string.
func (p Path) edit(document string, change func(document string, rest Path) (string, error)) (string, error) {
	if len(p) == 0 {
		return "", errNowhere
	}
	v := gjson.Result{Raw: document}
	for i := 0; i < len(p)-1 && !p[i].IsQuery; i++ {
		if v = v.Get(gjson.Escape(p[i].Key)); v.Type == gjson.JSON {
			continue
		}
		if v.Type != gjson.String {
			break
		}
		inner, ok := jsontext.Unwrap(v.Str)
		if !ok {
			return "", fmt.Errorf("%s is a string that holds no JSON, so set all of it instead", p[:i+1])
		}
		edited, err := p[i+1:].edit(inner.JSON, change)
		if err != nil {
			return "", err
		}
		return document[:v.Index] + jsontext.Requote(v.Raw, inner.Wrap(edited)) + document[v.Index+len(v.Raw):], nil
	}
	return change(document, p)
}

// syntaxToWrite marks each key with a colon, or sjson would make an array for one that is a number.
// sjson hands a path with a query to gjson, which knows no such mark.
func (p Path) syntaxToWrite() string {
	if slices.ContainsFunc(p, func(s Step) bool { return s.IsQuery && s.Key[0] != ':' }) {
		return p.syntax("")
	}
	return p.syntax(":")
}

// syntax writes the path for gjson or sjson.
func (p Path) syntax(beforeKey string) string {
	steps := make([]string, len(p))
	for i, step := range p {
		steps[i] = step.Key
		if !step.IsQuery && !step.IsIndex {
			steps[i] = beforeKey + gjson.Escape(step.Key)
		}
	}
	return strings.Join(steps, ".")
}

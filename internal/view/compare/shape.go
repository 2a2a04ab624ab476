package compare

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
)

// maxShapeKeys bounds the memory of a body whose keys are data.
const maxShapeKeys = 200_000

// shape is the union of the values at one path. All of an array's elements share one.
type shape struct {
	types    []string // sorted, and without null
	keys     []string // in the order first seen
	members  map[string]*shape
	elements *shape // nil while every array is empty
}

type shapeReader struct {
	keys, bytesRead int
	gaveUp          bool
}

func (r *Result) compareShapes(a, b gjson.Result) {
	var first, second shape
	var firstReader, secondReader shapeReader
	firstReader.read(&first, a)
	secondReader.read(&second, b)
	r.compareShape("", &first, &second)
	if firstReader.gaveUp || secondReader.gaveUp {
		r.Truncated = true
		r.Notes = append(r.Notes, "A body is too large or too deep for all of its shape to be read.")
	}
}

func (r *shapeReader) read(s *shape, v gjson.Result) {
	if name := typeName(v); name != "null" && !slices.Contains(s.types, name) {
		s.types = append(s.types, name)
		slices.Sort(s.types)
	}
	if v.Type != gjson.JSON {
		return
	}
	r.bytesRead += len(v.Raw)
	isArray := v.IsArray()
	v.ForEach(func(key, child gjson.Result) bool {
		switch {
		case r.keys > maxShapeKeys || r.bytesRead > maxBytesRead:
			r.gaveUp = true
		case isArray:
			if s.elements == nil {
				s.elements = &shape{}
			}
			r.read(s.elements, child)
		default:
			r.read(r.member(s, key.Str), child)
		}
		return !r.gaveUp
	})
}

func (r *shapeReader) member(s *shape, key string) *shape {
	if s.members == nil {
		s.members = map[string]*shape{}
	}
	if s.members[key] == nil {
		s.members[key], s.keys = &shape{}, append(s.keys, key)
		r.keys++
	}
	return s.members[key]
}

func typeName(v gjson.Result) string {
	switch v.Type {
	case gjson.String:
		return "string"
	case gjson.Number:
		return "number"
	case gjson.True, gjson.False:
		return "boolean"
	case gjson.Null:
		return "null"
	}
	if v.IsArray() {
		return "array"
	}
	return "object"
}

func (s *shape) name() JSON {
	if len(s.types) == 0 {
		return quote("null")
	}
	return quote(strings.Join(s.types, " or "))
}

func (r *Result) compareShape(steps string, a, b *shape) {
	if !slices.Equal(a.types, b.types) {
		change := Difference{Kind: Changed, Path: jsonpath.Rooted(steps), Old: a.name(), New: b.name()}
		// Senders write null for whatever is not set, so it says nothing of a field's type.
		if len(a.types) > 0 && len(b.types) > 0 {
			r.add(change)
		} else if len(r.Nullable) < maxDifferences {
			r.Nullable = append(r.Nullable, change)
		}
	}
	if a.elements != nil && b.elements != nil {
		r.compareShape(steps+"[]", a.elements, b.elements)
	}
	if !slices.Contains(a.types, "object") || !slices.Contains(b.types, "object") {
		return
	}
	for _, key := range a.keys {
		memberSteps := steps + jsonpath.Key(key).String()
		if other := b.members[key]; other != nil {
			r.compareShape(memberSteps, a.members[key], other)
		} else {
			r.add(Difference{Kind: Removed, Path: jsonpath.Rooted(memberSteps), Old: a.members[key].name()})
		}
	}
	for _, key := range b.keys {
		if a.members[key] == nil {
			path := jsonpath.Rooted(steps + jsonpath.Key(key).String())
			r.add(Difference{Kind: Added, Path: path, New: b.members[key].name()})
		}
	}
}

package filter

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/delivery/jsontext"
	"github.com/fizztap/fizztap/internal/delivery/payload"
	"github.com/fizztap/fizztap/internal/text/casefold"
)

// maxNestedArrays is how many arrays and strings a path looks into without naming an index.
// Each costs a pass over its text.
const maxNestedArrays = 32

// jsonTerm tests the value at a path. With no values, it tests that there is one.
func jsonTerm(path jsonpath.Path, values []value) term {
	test := func(v gjson.Result) bool { return v.Type != gjson.Null }
	if len(values) > 0 {
		test = valueTest(values)
	}
	return term{depth: delivery.Whole, ofBody: true, deep: func(c *candidate) bool {
		p := c.payload()
		if p.Shape != payload.JSONLines {
			return anyAt(p.JSON(), path, maxNestedArrays, test)
		}
		for _, line := range payload.Lines(p.Text) {
			if jsontext.IsDocument(line) && anyAt(gjson.Parse(line), path, maxNestedArrays, test) {
				return true
			}
		}
		return false
	}}
}

func valueTest(values []value) func(gjson.Result) bool {
	texts := compile(values)
	wholes := texts.asWholes() // as a substring, number=1 would match 14
	arrays, objects := wholes.startingWith("["), wholes.startingWith("{")
	return func(v gjson.Result) bool {
		switch {
		case v.Type == gjson.String:
			return texts.match(v.Str)
		case v.IsArray():
			return len(arrays) > 0 && (arrays.match(v.Raw) || arrays.match(jsontext.Compact(v.Raw)))
		case v.IsObject() && len(objects) > 0 && objects.match(jsontext.Compact(v.Raw)):
			return true
		}
		return wholes.match(v.Raw)
	}
}

func (ps patterns) startingWith(prefix string) patterns {
	return slices.DeleteFunc(slices.Clone(ps), func(p pattern) bool { return !strings.HasPrefix(p.pieces[0], prefix) })
}

// anyAt reports whether test holds for a value at path. It looks into each element of an array
// that no index picks from, and into the JSON that a string holds, up to levelsLeft deep.
func anyAt(v gjson.Result, path jsonpath.Path, levelsLeft int, test func(gjson.Result) bool) bool {
	if len(path) == 0 && v.Exists() && test(v) {
		return true
	}
	found := false
	switch {
	case v.Type == gjson.String && levelsLeft > 0:
		inner := jsonpath.Open(v)
		found = inner.Type == gjson.JSON && anyAt(inner, path, levelsLeft-1, test)
	case v.IsArray() && len(path) > 0 && path[0].IsIndex:
		v.ForEach(func(index, element gjson.Result) bool {
			found = int(index.Num) == path[0].Index && anyAt(element, path[1:], levelsLeft, test)
			return int(index.Num) < path[0].Index
		})
	case v.IsArray() && levelsLeft > 0:
		v.ForEach(func(_, element gjson.Result) bool {
			found = anyAt(element, path, levelsLeft-1, test)
			return !found
		})
	case v.IsObject() && len(path) > 0:
		v.ForEach(func(key, member gjson.Result) bool {
			found = casefold.Equal(key.Str, path[0].Key) && anyAt(member, path[1:], levelsLeft, test)
			return !found
		})
	}
	return found
}

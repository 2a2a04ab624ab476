package filter

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
)

var brackets = strings.NewReplacer("[", ".", "]", "")

// jsonTerm tests the value at a path. With no values, it tests that there is one.
func jsonTerm(path string, values []value) term {
	steps := strings.FieldsFunc(brackets.Replace(path), func(r rune) bool { return r == '.' })
	strs := compile(values)
	others := strs.with(true) // as a substring, number=1 would match 14
	test := func(v gjson.Result) bool {
		switch {
		case len(values) == 0:
			return v.Type != gjson.Null
		case v.Type == gjson.String:
			return strs.match(v.Str)
		}
		return others.match(v.Raw)
	}
	return term{depth: delivery.Whole, deep: func(c *candidate) bool {
		p := c.payload()
		return !p.TooDeep && anyAt(p.JSON(), steps, test)
	}}
}

// anyAt follows steps, and looks into each element of an array that no index picks from.
func anyAt(v gjson.Result, steps []string, test func(gjson.Result) bool) bool {
	if len(steps) == 0 && !v.IsArray() {
		return v.Exists() && test(v)
	}
	if v.Type != gjson.JSON {
		return false
	}
	found, array := false, v.IsArray()
	index, indexed := -1, false
	if len(steps) > 0 {
		n, err := strconv.Atoi(steps[0])
		index, indexed = n, err == nil
	}
	v.ForEach(func(key, child gjson.Result) bool {
		switch {
		case array && !indexed:
			found = anyAt(child, steps, test)
		case array && int(key.Num) == index, !array && strings.EqualFold(key.Str, steps[0]):
			found = anyAt(child, steps[1:], test)
		}
		return !found
	})
	return found
}

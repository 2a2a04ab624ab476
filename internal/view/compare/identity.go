package compare

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// These bound how much of an element its identity is made from.
const (
	maxIdentityDepth    = 4
	maxIdentityChildren = 1000
)

// identities returns texts that are equal for array elements that belong together:
// those with the same id, or else with the same content however it is written.
func identities(elements []child) []string {
	texts := make([]string, len(elements))
	for i, element := range elements {
		v := gjson.Parse(element.json)
		texts[i] = idOf(v)
		if texts[i] == "" {
			texts[i] = content(v, maxIdentityDepth)
		}
	}
	return texts
}

func idOf(v gjson.Result) string {
	if !v.IsObject() {
		return ""
	}
	if id := v.Get("id"); id.Type == gjson.String || id.Type == gjson.Number {
		return "id " + id.String()
	}
	return ""
}

// content ignores key order and escapes. Where it takes two values for one, the
// arrays only line up less well, since every pair is compared afterwards.
func content(v gjson.Result, depth int) string {
	switch {
	case v.Type == gjson.String:
		return `"` + v.Str
	case v.Type != gjson.JSON:
		return v.Raw
	case depth == 0:
		return ""
	}
	var parts []string
	v.ForEach(func(key, child gjson.Result) bool {
		parts = append(parts, key.Str+":"+content(child, depth-1))
		return len(parts) < maxIdentityChildren
	})
	if v.IsObject() {
		slices.Sort(parts)
	}
	return "(" + strings.Join(parts, ",") + ")"
}

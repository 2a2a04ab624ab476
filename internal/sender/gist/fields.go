package gist

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
)

const (
	maxFields = 200
	maxItems  = 10 // of a list that is shown on one line
)

// Field is a field of a payload, with its value on one line.
type Field struct {
	Name, Value string
	IsNested    bool // it is an object or a list
}

// apiLink matches a link that is meant for programs. Some objects have dozens.
var apiLink = regexp.MustCompile(`^https?://(api\.|[^/]*/api/)`)

// Fields lists the main object's fields, the telling ones first and the ids last.
// Among them are the named objects beside it, such as the label that an issue was given.
func (g Gist) Fields() (fields []Field) {
	g.main.object().ForEach(func(key, value gjson.Result) bool {
		if shown := g.main.brief(key.Str, value); shown != "" && key.Str != "" && !apiLink.MatchString(shown) {
			fields = append(fields, Field{key.Str, shown, value.Type == gjson.JSON})
		}
		return len(fields) < maxFields
	})
	slices.SortStableFunc(fields, func(a, b Field) int { return cmp.Compare(order(a.Name), order(b.Name)) })
	return append(g.neighbours(), fields...)
}

func (g Gist) neighbours() (fields []Field) {
	if g.main.parent == nil || g.main.depth == 0 {
		return nil
	}
	for _, other := range g.main.parent.fields() {
		isOwn := other == g.main || other.is("wrapper") || other.is("changes")
		if !isOwn && !other.is("context") && !other.is("ignored") && other.name() != "" {
			fields = append(fields, Field{other.key, g.main.brief(other.key, other.value), true})
		}
	}
	return fields
}

// order says where a field is listed, from 0 for the first.
func order(key string) int {
	field := node{ranks: ranksOf(key)}
	has := func(roles ...role) bool { return slices.ContainsFunc(roles, field.is) }
	switch {
	case has("name", "first_name", "last_name"):
		return 0
	case has("status", "amount", "currency"):
		return 1
	case has("text", "handle", "reason", "kind"), strings.EqualFold(key, "id"):
		return 2
	case has("id", "ignored"), strings.HasSuffix(fold(key), "url"):
		return 4
	}
	return 3
}

// brief puts a value on one line: an object as its title, and a list as its first few items.
func (h Hints) brief(key string, value gjson.Result) string {
	var items []string
	if value = jsonpath.Open(value); !value.IsArray() {
		items = append(items, h.briefItem(value))
	} else {
		value.ForEach(func(_, item gjson.Result) bool {
			items = append(items, h.briefItem(item))
			return len(items) <= maxItems
		})
	}
	if len(items) > maxItems {
		items[maxItems] = "…"
	}
	line := strings.Join(slices.DeleteFunc(items, func(item string) bool { return item == "" }), ", ")
	if line != "" && !value.IsBool() && h.isCredential(key) {
		return delivery.Masked
	}
	return line
}

func (h Hints) briefItem(value gjson.Result) string {
	switch value.Type {
	case gjson.JSON:
		h.Action = "" // a status is worth showing even if the action has it
		return h.root(value).describe().Title
	case gjson.Null:
		return ""
	case gjson.String:
		return value.Str
	}
	return value.Raw
}

package filter

import (
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
	"github.com/fizztap/fizztap/internal/text/casefold"
)

const (
	// maxVisited bounds a look through a huge document.
	maxVisited = 10_000
	// maxOfferedValue leaves out text that nobody would pick from a list.
	maxOfferedValue = 200
)

// Seen is what completion can offer besides keys and their fixed values. Any field may be empty.
type Seen struct {
	// Rows gives the values of action, board, provider, by and card, which are
	// offered in its order: give the newest first. It is read only when one of them is completed.
	Rows iter.Seq[*delivery.Row]
	// Values has more values for any key, such as the forwarding targets for "to".
	Values map[string][]string
	// JSON is the selected delivery's document, as in payload.Payload.JSON().Raw. It gives paths and their values.
	JSON string
}

// FixedValues lists the values to offer for a key whatever history holds.
func FixedValues(key string) []string {
	switch key {
	case "sig":
		return verdictNames()
	case "is":
		return states
	case "app":
		return []string{"failed", "wait", "err"}
	case "since":
		return []string{"10m", "1h", "1d", "7d"}
	}
	return nil
}

var rowValues = map[string]func(*delivery.Row) string{
	"action":   actionOf,
	"board":    boardOf,
	"provider": senderOf,
	"by":       actorOf,
	"card":     func(r *delivery.Row) string { return r.Card },
}

func (s Seen) values(key string) []string {
	values := slices.Concat(FixedValues(key), s.Values[key])
	if valueOf := rowValues[key]; valueOf != nil && s.Rows != nil {
		listed := map[string]bool{"": true}
		for row := range s.Rows {
			if value := valueOf(row); !listed[value] {
				values, listed[value] = append(values, value), true
			}
		}
	}
	return values
}

// pathOptions completes a path's last key, or after the equals sign a value that the path has.
func (s Seen) pathOptions(term string) (typed string, options []option) {
	path, rest, err := jsonpath.Cut(term)
	if values, found := strings.CutPrefix(rest, "="); err == nil && found {
		typed = lastValue(strings.TrimPrefix(values, "="))
		return typed, valueOptions(typed, s.valuesAt(path))
	}
	start, _ := scanUnquoted(term, func(r rune) bool { return r == '.' || r == '[' })
	if start == 2 && term[1] == '[' {
		start = 1 // the first dot goes with the bracket
	}
	parent, typed := term[:start-1], term[start-1:]
	path, _, err = jsonpath.Cut(jsonpath.Rooted(parent))
	if err != nil {
		return typed, nil
	}
	name := strings.Trim(typed, `.["]`)
	if strings.HasSuffix(typed, "]") && !strings.HasSuffix(typed, `"]`) {
		return typed, nil // an index is complete
	}
	keys := rank(name, s.keysAt(path))
	// A key that is already whole goes on to what is inside it.
	if len(keys) == 1 && casefold.Equal(keys[0], name) {
		if inner := rank("", s.keysAt(append(path, jsonpath.Key(keys[0])))); len(inner) > 0 {
			return typed, keyOptions(parent, jsonpath.Key(keys[0]).String(), inner)
		}
	}
	return typed, keyOptions(parent, "", keys)
}

func keyOptions(parent, steps string, keys []string) []option {
	options := make([]option, len(keys))
	for i, key := range keys {
		step := jsonpath.Key(key).String()
		options[i] = option{step, steps + step}
		if parent == "" {
			options[i].text = jsonpath.Rooted(options[i].text)
		}
	}
	return options
}

func (s Seen) keysAt(path jsonpath.Path) (keys []string) {
	visited := 0
	anyAt(gjson.Parse(s.JSON), path, maxNestedArrays, func(v gjson.Result) bool {
		if visited++; v.IsObject() {
			v.ForEach(func(key, _ gjson.Result) bool {
				if len(key.Str) <= maxOfferedValue {
					keys = append(keys, key.Str)
				}
				visited++
				return visited < maxVisited
			})
		}
		return visited >= maxVisited
	})
	return keys
}

func (s Seen) valuesAt(path jsonpath.Path) (values []string) {
	visited := 0
	anyAt(gjson.Parse(s.JSON), path, maxNestedArrays, func(v gjson.Result) bool {
		switch {
		case v.Type == gjson.JSON || len(v.Raw) > maxOfferedValue:
		case v.Type == gjson.String:
			values = append(values, v.Str)
		case v.Type == gjson.True || v.Type == gjson.False:
			values = append(values, "true", "false")
		default:
			values = append(values, v.Raw)
		}
		visited++
		return visited >= maxVisited
	})
	return values
}

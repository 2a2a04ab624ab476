package jsonpath

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

var (
	errNoDot     = errors.New("a path starts with a dot, as in .eventable.title")
	errQuotedKey = errors.New(`a quoted key is not closed, or has an unknown escape: ` +
		`write it as in .labels["needs review"]`)
)

// Parse reads a whole text as a path. It reads more than [Path.String] writes: the first dot is optional,
// a.0 is a[0], a."b c" and a.b c are a["b c"], a\.b is ["a.b"], and [] is no step at all.
func Parse(text string) (Path, error) {
	path, _, err := read(text, "", cutStep)
	return path, err
}

// Cut reads the path that a filter's term starts with, and returns what follows it. That path has its first dot,
// and no queries or backslash escapes. Outside a quoted key, it ends at a space, an equals sign or a quote.
func Cut(text string) (path Path, rest string, err error) {
	if !strings.HasPrefix(text, ".") {
		return nil, text, errNoDot
	}
	const ends = "=\" \t\n\f\r"
	return read(text, ends, func(text string) (Step, string) {
		size := indexOrEnd(text, separators+ends)
		return keyOrIndex(text[:size]), text[size:]
	})
}

// CutAssignment splits PATH=VALUE at the first equals sign that is not inside a quoted key.
func CutAssignment(text string) (path, value string, found bool) {
	_, rest, _ := read(text, "=", func(text string) (Step, string) {
		return Step{}, text[indexOrEnd(text, separators+"="):]
	})
	before, value, found := strings.Cut(rest, "=") // after an error, rest is all of the text
	return text[:len(text)-len(rest)] + before, value, found
}

// Keys returns the keys and indexes of a path or of a form's name, such as user[name].
// Text that is not a path is one key.
func Keys(text string) []string {
	path, err := Parse(text)
	if err != nil {
		return []string{text}
	}
	keys := make([]string, len(path))
	for i, step := range path {
		keys[i] = step.Key
	}
	return keys
}

const separators = ".[]"

// read stops at any of ends. cutUnquoted reads a step that has no quotes.
func read(text, ends string, cutUnquoted func(string) (Step, string)) (path Path, rest string, err error) {
	path = make(Path, 0, 4)
	for rest = text; rest != "" && strings.IndexByte(ends, rest[0]) < 0; {
		var step Step
		switch {
		case strings.HasPrefix(rest, `["`), strings.HasPrefix(rest, `."`):
			if step, rest, err = cutQuotedKey(rest); err != nil {
				return nil, text, err
			}
		case strings.IndexByte(separators, rest[0]) >= 0:
			rest = rest[1:]
			continue
		default:
			step, rest = cutUnquoted(rest)
		}
		path = append(path, step)
	}
	return path, rest, nil
}

func cutQuotedKey(text string) (step Step, rest string, err error) {
	quoted, err := strconv.QuotedPrefix(text[1:])
	if err != nil {
		return Step{}, "", errQuotedKey
	}
	rest, closed := text[1+len(quoted):], true
	if text[0] == '[' {
		rest, closed = strings.CutPrefix(rest, "]")
	}
	key, err := strconv.Unquote(quoted)
	if err != nil || !closed {
		return Step{}, "", errQuotedKey
	}
	return Key(key), rest, nil
}

var backslashEscape = regexp.MustCompile(`(?s)\\(.?)`)

// cutStep reads up to a separator that is neither escaped nor inside a query's #(…).
func cutStep(text string) (step Step, rest string) {
	size, depth := 0, 0
	for ; size < len(text) && (depth > 0 || strings.IndexByte(separators, text[size]) < 0); size++ {
		switch c := text[size]; {
		case c == '\\' && size+1 < len(text):
			size++
		case c == '(' && text[0] == '#':
			depth++
		case c == ')':
			depth--
		}
	}
	written, rest := text[:size], text[size:]
	key, unescapedPart := written, written
	if strings.Contains(written, `\`) {
		key = backslashEscape.ReplaceAllString(written, "$1")
		unescapedPart = backslashEscape.ReplaceAllString(written, "_")
	}
	if isQuery(unescapedPart) {
		return Step{Key: written, IsQuery: true}, rest
	}
	return keyOrIndex(key), rest
}

// isQuery reports whether gjson or sjson would take an unquoted step for more than a key.
func isQuery(step string) bool {
	modifier, ok := strings.CutPrefix(step, "@")
	if ok && gjson.ModifierExists(modifier[:indexOrEnd(modifier, ":")], nil) {
		return true
	}
	return strings.ContainsAny(step, "*?|") || strings.IndexAny(step, "#{:") == 0
}

func keyOrIndex(key string) Step {
	step := Key(key)
	if strings.IndexAny(key, "+-0123456789") == 0 {
		if index, err := strconv.Atoi(key); err == nil {
			step.Index, step.IsIndex = index, true
		}
	}
	return step
}

func indexOrEnd(text, anyOf string) int {
	if i := strings.IndexAny(text, anyOf); i >= 0 {
		return i
	}
	return len(text)
}

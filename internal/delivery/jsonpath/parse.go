package jsonpath

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

var (
	errNoDot     = errors.New("a path starts with a dot, as in .eventable.title")
	errQuotedKey = errors.New(`a quoted key is not closed, or has an unknown escape: write it as in .labels["needs review"]`)

	brackets = strings.NewReplacer("[", ".", "]", "")
)

// Parse reads a whole text as a path.
func Parse(text string) (Path, error) {
	path, rest, err := Cut(text)
	if err == nil && rest != "" {
		return nil, fmt.Errorf(`the path ends before %q: quote such a key, as in .labels["needs review"]`, rest)
	}
	return path, err
}

// Cut reads the path that text starts with, and returns what follows it. Outside
// a quoted key, a path ends at a space, an equals sign or a quote.
//
// It reads more than [Path.String] writes: .a.0 is .a[0], .a."b c" is
// .a["b c"], and [] is no step at all.
func Cut(text string) (path Path, rest string, err error) {
	if !strings.HasPrefix(text, ".") {
		return nil, text, errNoDot
	}
	for rest = text; ; {
		end := strings.IndexAny(rest, "=\" \t\n\f\r")
		if end < 0 {
			end = len(rest)
		}
		unquoted := rest[:end]
		path, rest = appendUnquoted(path, unquoted), rest[end:]
		inBrackets := strings.HasSuffix(unquoted, "[")
		if !strings.HasPrefix(rest, `"`) || !inBrackets && !strings.HasSuffix(unquoted, ".") {
			return path, rest, nil
		}
		var key string
		if key, rest, err = cutQuotedKey(rest, inBrackets); err != nil {
			return nil, text, err
		}
		path = append(path, Key(key))
	}
}

func appendUnquoted(path Path, steps string) Path {
	for key := range strings.FieldsFuncSeq(brackets.Replace(steps), func(r rune) bool { return r == '.' }) {
		step := Key(key)
		if index, err := strconv.Atoi(key); err == nil {
			step.Index, step.IsIndex = index, true
		}
		path = append(path, step)
	}
	return path
}

func cutQuotedKey(text string, inBrackets bool) (key, rest string, err error) {
	quoted, err := strconv.QuotedPrefix(text)
	if err != nil {
		return "", "", errQuotedKey
	}
	rest, closed := text[len(quoted):], true
	if inBrackets {
		rest, closed = strings.CutPrefix(rest, "]")
	}
	if key, err = strconv.Unquote(quoted); err != nil || !closed {
		return "", "", errQuotedKey
	}
	return key, rest, nil
}

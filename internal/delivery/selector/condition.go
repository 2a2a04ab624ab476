package selector

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Condition is a test of a request, such as
//
//	header:X-Signature & body:webhook_id | header:User-Agent=Acme/*
//
// A place alone must be present. After = comes its value, in any letter case.
// A * ends a prefix, of a value or of a header's name. ! negates a test, and &
// binds more tightly than |. The tests method=GET and empty need no place.
// After ~= comes a regular expression, which cannot have | or & in it.
// The zero value never holds.
type Condition [][]test

type test struct {
	place    Place
	value    string
	pattern  *regexp.Regexp // replaces the comparison with value
	compares bool
	negated  bool
}

const (
	method    Kind = "method"
	emptyBody Kind = "empty"
)

// ParseCondition reads a condition, which may be empty.
func ParseCondition(text string) (c Condition, err error) {
	if text == "" {
		return nil, nil
	}
	for alternative := range strings.SplitSeq(text, "|") {
		var all []test
		for written := range strings.SplitSeq(alternative, "&") {
			t, err := parseTest(written)
			if err != nil {
				return nil, err
			}
			all = append(all, t)
		}
		c = append(c, all)
	}
	return c, nil
}

func parseTest(written string) (t test, err error) {
	written, t.negated = strings.CutPrefix(strings.TrimSpace(written), "!")
	written, t.value, t.compares = strings.Cut(written, "=")
	if t.place.Kind = Kind(written); t.place.Kind == method || t.place.Kind == emptyBody {
		return t, nil
	}
	if place, isPattern := strings.CutSuffix(written, "~"); isPattern && t.compares {
		if t.pattern, err = regexp.Compile(t.value); err != nil {
			return t, err
		}
		written = place
	}
	t.place, err = ParsePlace(written)
	return t, err
}

// Holds tests a request.
func (c Condition) Holds(r *Request) bool {
	for _, all := range c {
		if !slices.ContainsFunc(all, func(t test) bool { return t.passes(r) == t.negated }) {
			return true
		}
	}
	return false
}

// Meet changes a made-up request so that the condition's first alternative holds.
func (c Condition) Meet(r *Request) {
	if len(c) == 0 {
		return
	}
	for _, t := range c[0] {
		if t.negated || t.passes(r) {
			continue
		}
		if t.place.Kind == Header {
			t.place = InHeader(strings.Replace(t.place.Name, "*", "Made-Up", 1))
		}
		_ = t.place.Set(r, cmp.Or(strings.TrimSuffix(t.value, "*"), "made_up")) // what cannot be set stays unmet
	}
}

func (t test) passes(r *Request) bool {
	switch {
	case t.place.Kind == emptyBody:
		return len(r.Body) == 0
	case t.place.Kind == method:
		return matchesPattern(t.value, r.Method)
	case strings.HasSuffix(t.place.key, "*"):
		for name := range r.Header {
			if matchesPattern(t.place.key, name) {
				return true
			}
		}
		return false
	}
	values := t.place.Values(r)
	if t.pattern != nil {
		return len(values) > 0 && t.pattern.MatchString(values[0])
	}
	return len(values) > 0 && (!t.compares || matchesPattern(t.value, values[0]))
}

func matchesPattern(pattern, value string) bool {
	prefix, open := strings.CutSuffix(pattern, "*")
	if open {
		return len(value) >= len(prefix) && strings.EqualFold(value[:len(prefix)], prefix)
	}
	return strings.EqualFold(pattern, value)
}

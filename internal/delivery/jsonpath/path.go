// Package jsonpath names a value in a JSON document, as .eventable.tags[0] and .headers["Content Type"] do,
// and reads or changes that value. A path leads on into a string that holds JSON, plainly or in base64.
package jsonpath

import (
	"regexp"
	"strconv"
	"strings"
)

// Path leads from the top of a document to a value. The empty path is the document itself.
type Path []Step

// Step picks a member of an object or an element of an array.
type Step struct {
	// Key is the member's name. An index has its digits here, since .a.0 may mean either.
	Key     string
	Index   int
	IsIndex bool
	// IsQuery marks a step in gjson's syntax, such as #, * or @keys. Key holds it as it was written.
	IsQuery bool
}

// Key returns the step to the member with this name, which may hold any characters.
func Key(name string) Step { return Step{Key: name} }

// Index returns the step to an array's element, counted from 0.
func Index(i int) Step { return Step{Key: strconv.Itoa(i), Index: i, IsIndex: true} }

var plainKey = regexp.MustCompile(`^[\pL_$@][\pL\pN_$@-]*$`)

// String returns .name, ["any other name"] or [0], in printable characters only.
func (s Step) String() string {
	switch {
	case s.IsIndex:
		return "[" + s.Key + "]"
	case s.IsQuery || plainKey.MatchString(s.Key) && !isQuery(s.Key):
		return "." + s.Key
	}
	// A line editor drops U+FFFD, which strconv takes to be printable.
	return "[" + strings.ReplaceAll(strconv.Quote(s.Key), "\ufffd", `\ufffd`) + "]"
}

// String returns the path as [Parse] and the filter read it. It always starts with a dot.
func (p Path) String() string {
	var steps strings.Builder
	for _, step := range p {
		steps.WriteString(step.String())
	}
	return Rooted(steps.String())
}

// Rooted makes a path of steps that are already written out, by giving it its first dot.
func Rooted(steps string) string {
	return "." + strings.TrimPrefix(steps, ".")
}

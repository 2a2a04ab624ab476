package selector

import (
	"regexp"
	"strings"
)

// String lists the places briefly, for a table. A name alone is a header's.
func (ps Places) String() string {
	names := make([]string, len(ps))
	for i, p := range ps {
		names[i] = p.brief()
	}
	return strings.Join(names, " or ")
}

func (p Place) brief() string {
	if p.Kind == Header {
		return p.Name
	}
	for _, query := range queryWords {
		if p.Kind == Body && query.pattern.MatchString(p.Name) {
			return query.pattern.ReplaceAllString(p.Name, query.words)
		}
	}
	return string(p.Kind) + ":" + p.Name
}

// queryWords words the paths that are more than a row of keys, since few readers know their syntax.
var queryWords = []struct {
	pattern *regexp.Regexp
	words   string
}{
	{regexp.MustCompile(`^@this$`), "a JSON body"},
	{regexp.MustCompile(`^@keys\.#$`), "number of keys"},
	{regexp.MustCompile(`^@keys\.0$`), "the body's first key"},
	{regexp.MustCompile(`^@keys\.#\(!="(.*)"\)$`), "the body's key other than $1"},
	{regexp.MustCompile(`^(.+)\.#$`), "a list in body:$1"},
	{regexp.MustCompile(`^\*\.(.+)$`), "$1 under any key of the body"},
	{regexp.MustCompile(`^(.+)\.\*\.(.+)$`), "each $2 in body:$1"},
}

// String gives the first place of each of the label's values.
func (l Label) String() string {
	var names []string
	for _, part := range l {
		if part.places != nil {
			names = append(names, part.places[0].brief())
		}
	}
	return strings.Join(names, ", then ")
}

// String describes the condition in English.
func (c Condition) String() string {
	alternatives := make([]string, len(c))
	for i, all := range c {
		tests := make([]string, len(all))
		for j, t := range all {
			tests[j] = t.String()
		}
		alternatives[i] = strings.Join(tests, " and ")
	}
	return strings.Join(alternatives, ", or ")
}

func (t test) String() string {
	text := t.place.brief()
	switch {
	case t.place.Kind == emptyBody:
		text = "empty body"
	case t.place.Kind == method:
		text = t.value
	case t.pattern != nil:
		text += " that fits a pattern"
	case t.compares:
		text += "=" + t.value
	}
	if t.negated {
		return "no " + text
	}
	return text
}

package selector

import "strings"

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
	return string(p.Kind) + ":" + p.Name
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
		text += " like " + t.value
	case t.compares:
		text += "=" + t.value
	}
	if t.negated {
		return "no " + text
	}
	return text
}

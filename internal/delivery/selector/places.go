package selector

import "strings"

// Places are alternatives, written with | between them. The zero value finds nothing.
type Places []Place

// ParsePlaces reads a list of alternatives, which may be empty.
func ParsePlaces(text string) (Places, error) {
	if text == "" {
		return nil, nil
	}
	var places Places
	for alternative := range strings.SplitSeq(text, "|") {
		place, err := ParsePlace(alternative)
		if err != nil {
			return nil, err
		}
		places = append(places, place)
	}
	return places, nil
}

// Get returns the first value that is not empty.
func (ps Places) Get(r *Request) string {
	for _, p := range ps {
		value := p.Get(r)
		if value != "" {
			return value
		}
	}
	return ""
}

// Pick returns the first place that the request has, or else the first of all.
func (ps Places) Pick(r *Request) Place {
	if len(ps) == 0 {
		return Place{}
	}
	for i := 0; i < len(ps) && len(ps) > 1; i++ {
		if ps[i].In(r) {
			return ps[i]
		}
	}
	return ps[0]
}

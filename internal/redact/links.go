package redact

import (
	"regexp"
	"strings"
)

var (
	// link matches a URL up to its path, or a global id up to its type. Its group is the user and password.
	link = regexp.MustCompile(`^gid://\w+/\w+|^[a-z][a-z0-9+]*://(?:([^/?#@]*)@)?[^/?#]*`)
	// linkParts finds the segments of a path, and the values of a query.
	linkParts = regexp.MustCompile(`(?:[?&][^=&#]*=|[/?&#])([^/?&#]*)`)
	routeWord = regexp.MustCompile(`^(?:[a-z_]{0,12}|v\d)$`)
)

// secretParts lists what in a link can grant access: all but its host, its query's keys and the words of its route.
func secretParts(text string) (parts [][2]int) {
	origin := link.FindStringSubmatchIndex(text)
	if origin == nil {
		return [][2]int{{0, len(text)}}
	}
	if origin[2] >= 0 {
		parts = append(parts, [2]int{origin[2], origin[3]})
	}
	rest := strings.TrimRight(text[origin[1]:], "/")
	for _, at := range linkParts.FindAllStringSubmatchIndex(rest, -1) {
		if rest[at[0]] != '/' || at[3] == len(rest) || !routeWord.MatchString(rest[at[2]:at[3]]) {
			parts = append(parts, [2]int{origin[1] + at[2], origin[1] + at[3]})
		}
	}
	return parts
}

// secretPart is the longest of the secret parts, which is the one worth looking for elsewhere.
func secretPart(text string) (longest string) {
	for _, at := range secretParts(text) {
		if at[1]-at[0] >= len(longest) {
			longest = text[at[0]:at[1]]
		}
	}
	return longest
}

func scrambleLink(v view) []edit {
	var edits []edit
	for _, at := range secretParts(v.text) {
		edits = append(edits, standIn(Credential, v.slice(at[0], at[1]))...)
	}
	return edits
}

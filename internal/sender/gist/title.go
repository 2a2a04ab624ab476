package gist

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/selector"
)

// describe takes the node as the main object. Its title is its name, amount and status.
// The less of those it has, the more of its reason, kind and id stand in.
func (n *node) describe() Gist {
	name, amount, status := n.name(), n.amount(n.parent.currency()), n.first("status", (*node).word)
	var kind, id string
	switch {
	case name != "":
		status = n.unlessInAction(status)
	case amount != "":
		status, kind = n.unlessInAction(status), n.first("reason", (*node).news)
	default:
		kind, id = cmp.Or(n.first("reason", (*node).news), n.first("kind", (*node).news)), n.first("id", (*node).id)
	}
	parts := slices.DeleteFunc([]string{name, amount, status, kind, id}, func(part string) bool { return part == "" })
	g := Gist{Title: strings.Join(slices.Compact(parts), " · "), main: n}
	switch {
	case cmp.Or(name, amount, status) != "":
		g.says = telling
	case kind != "":
		g.says = onlyKind
	case id != "":
		g.says = onlyID
	}
	return g
}

func (n *node) ownName() string {
	if name := n.first("name", (*node).phrase); name != "" {
		return name
	}
	return strings.TrimSpace(n.first("first_name", (*node).phrase) + " " + n.first("last_name", (*node).phrase))
}

func (n *node) name() string {
	name := n.ownName()
	for _, r := range []role{"text", "handle"} {
		if name == "" {
			name = n.first(r, (*node).phrase)
		}
	}
	if name == "" {
		return n.first("part", (*node).name)
	}
	return name
}

// phrase reads a name or a text, which may be wrapped, as in {"text": "Hi"}, {"value": "Al"} or {"en-US": "Hi"}.
func (n *node) phrase() string {
	if n.value.Type == gjson.JSON && !n.isCredential(n.key) {
		if name := n.name(); name != "" {
			return name
		}
		return FirstLine(cmp.Or(n.value.Get("value").Str, n.value.Get("en").Str, n.value.Get("en-*").Str))
	}
	if text := n.text(); text != n.Action {
		return text
	}
	return ""
}

// word reads a status or a kind. A number needs its key to be understood.
func (n *node) word() string {
	switch value := n.scalar(); {
	case n.value.Type == gjson.JSON:
		return cmp.Or(n.ownName(), n.first("status", (*node).word))
	case decimal.MatchString(value):
		return n.key + " " + value
	case strings.ContainsFunc(value, unicode.IsLetter):
		return n.text()
	}
	return ""
}

// news is a word that adds to what the action says.
func (n *node) news() string { return n.unlessInAction(n.word()) }

// Mentions reports whether an action has a word in it, however each is spelled: Tag Push Hook has tag_push.
func Mentions(action, word string) bool { return strings.Contains(fold(action), fold(word)) }

func (h Hints) unlessInAction(word string) string {
	if Mentions(h.Action, word) {
		return ""
	}
	return word
}

// id names any id but the object's own. Some objects, such as a shop's cart, have a token for their id.
func (n *node) id() string {
	id := n.scalar()
	if id == "" || id == n.parent.object().Get("token").Str {
		return ""
	}
	if global, ok := strings.CutPrefix(id, "gid://"); ok {
		return global[strings.IndexByte(global, '/')+1:] // gid://app/Order/7 names its own kind
	}
	if strings.EqualFold(n.key, "id") {
		return id
	}
	return n.key + " " + id
}

// scalar returns a string or number, unless it is a credential.
func (n *node) scalar() string {
	if value := selector.Scalar(n.value); value != "" && !n.isCredential(n.key) {
		return value
	}
	return ""
}

// opaque matches a link, and a long run of letters and digits such as an id, a hash or a token.
var opaque = regexp.MustCompile(`^(\w+://\S*|[\w+/=-]*[[:alnum:]]{16}[\w+/=-]*|[[:xdigit:]-]{36})$`)

// text returns the first line of a string that a person could read.
func (n *node) text() string {
	line := FirstLine(n.value.Str)
	isOpaque := len(line) >= 16 && !strings.Contains(line, " ") &&
		strings.ContainsAny(line, "0123456789:") && opaque.MatchString(line)
	if line == "" || isOpaque || n.isCredential(n.key) {
		return ""
	}
	return line
}

// maxLine is longer than any title that is kept, so that the caller can mark where it cuts.
const maxLine = 2048

// FirstLine returns as much of a text as a title can hold.
func FirstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return strings.TrimSpace(line[:min(len(line), maxLine)])
}

// Package gist reads a payload whose shape is not known. It finds the main object, names it by its most telling
// fields, and lists what changed. It goes by the usual meanings of keys, which words.toml lists.
package gist

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
)

// Hints is what is known of a payload from elsewhere.
type Hints struct {
	Action      string
	MinorUnits  bool     // a whole amount is in cents, or their like
	Credentials []string // the paths that the sender declares, of which only the last key counts
}

func (h Hints) isCredential(key string) bool {
	endsInKey := func(path string) bool {
		outer, found := strings.CutSuffix(strings.TrimSuffix(path, ".*"), key)
		return found && (outer == "" || strings.HasSuffix(outer, "."))
	}
	return key == "response_url" || key == "clientState" ||
		delivery.IsCredentialName(key) || slices.ContainsFunc(h.Credentials, endsInKey)
}

// Gist is the main object of a payload.
type Gist struct {
	Title string
	main  *node
	says  clarity
}

// clarity is how much a title says.
type clarity int

const (
	nothing clarity = iota
	onlyID
	onlyKind
	telling // a name, an amount or a status
)

// Find looks for the main object of a payload.
func (h Hints) Find(payload gjson.Result) Gist { return h.root(payload).find() }

// Take is Find for a payload whose main object is known.
func (h Hints) Take(payload, object gjson.Result) Gist {
	main := h.root(object)
	main.parent = h.root(payload)
	return main.describe()
}

// find takes, in this order: an object with a name of its own; what it wraps, or the action names;
// the object itself, if it is telling; and any other object inside it.
func (n *node) find() Gist {
	n.searched = true
	if name := n.ownName(); name != "" {
		return n.openEnvelope(name, n.describe())
	}
	// An object that was expected and has an id is the thing itself, and not an envelope.
	isThing := n.depth > 0 && n.guesses == 0 && n.object().Get("id").Exists()
	expected := n.all("wrapper")
	if !isThing || n.describe().says < telling {
		expected = append(expected, n.namedByAction()...)
	}
	inner := best(expected, 0)
	if inner.says == telling || inner.main != nil && n.describe().says < telling {
		if inner.Title == "" {
			inner.Title = n.first("id", (*node).id)
		}
		return inner
	}
	own := n.describe()
	if own.says == telling || n.guesses == maxGuesses {
		return own
	}
	other := best(n.others(), n.guesses+1)
	if other.says <= own.says {
		return own
	}
	if isThing {
		other.main = n
	}
	return other
}

// openEnvelope is for a payload that has a name and an action beside what it wraps, as a CloudEvent does.
// It returns own for any other object.
func (n *node) openEnvelope(name string, own Gist) Gist {
	holdsAction := func(field *node) bool { return field.value.Str == n.Action && n.Action != "" }
	if n.depth > 0 || !slices.ContainsFunc(n.fields(), holdsAction) {
		return own
	}
	inner := best(n.all("wrapper"), 0)
	switch {
	case inner.main == nil:
		return own
	case inner.says == telling && !strings.Contains(name, inner.Title):
		own.Title = name + " · " + inner.Title
	}
	own.main = inner.main
	return own
}

// best searches each object until one is telling, and returns the first that says the most.
func best(objects []*node, guesses int) (found Gist) {
	for _, object := range objects {
		if object.searched || len(object.fields()) == 0 || found.says == telling {
			continue
		}
		object.guesses = guesses
		if g := object.find(); g.says > found.says || found.main == nil {
			found = g
		}
	}
	return found
}

// others returns the fields that may hold the main object for want of a better, with those of context last.
func (n *node) others() []*node {
	isPutOff := func(field *node) bool { return field.is("context") || field.is("ignored") }
	return append(slices.DeleteFunc(slices.Clone(n.fields()), isPutOff), n.all("context")...)
}

// namedByAction returns the objects that the action mentions, the longest key first:
// comment and then issue, for issue_comment.created.
func (n *node) namedByAction() (named []*node) {
	action := n.Action
	if strings.HasSuffix(action, "ed") {
		action = strings.TrimRightFunc(action, unicode.IsLower) // issues.labeled is not about a label
	}
	action = fold(action)
	for _, field := range n.fields() {
		if field.value.Type == gjson.JSON && len(field.key) > 2 && strings.Contains(action, fold(field.key)) {
			named = append(named, field)
		}
	}
	slices.SortStableFunc(named, func(a, b *node) int { return cmp.Compare(len(b.key), len(a.key)) })
	return named
}

// FindAction returns the name that a payload gives its event, if any.
func (h Hints) FindAction(payload gjson.Result) string { return h.root(payload).action() }

func (n *node) action() string {
	name := n.first("action", func(field *node) string {
		if strings.ContainsAny(field.value.Str, "\n{") {
			return ""
		}
		return cmp.Or(field.text(), field.action())
	})
	return cmp.Or(name, n.first("envelope", (*node).action))
}

// FindEventID returns an id only if it is plainly that of the event. An object's id would make
// each later event about that object a duplicate.
func (h Hints) FindEventID(payload gjson.Result) string {
	if id := payload.Get("id").Str; strings.HasPrefix(id, "evt_") {
		return id
	}
	return h.root(payload).first("event_id", (*node).scalar)
}

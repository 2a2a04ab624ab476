package gist

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery"
)

// These bound the work, since the main object is scanned again for each old value.
const (
	maxCompared     = 400
	maxComparedSize = 1 << 20
)

// Change is a field whose value an event changed. A value that was absent is empty.
type Change struct{ Name, Before, After string }

// Changes lists what the payload says has changed. It looks in the main object and in those around it.
func (g Gist) Changes() []Change {
	if len(g.main.object().Raw) > maxComparedSize {
		return nil
	}
	c := comparison{Hints: g.main.Hints}
	for holder := g.main; holder != nil; holder = holder.parent {
		for _, old := range holder.all("previous") {
			if !g.main.isWithin(old) && old.value.IsObject() {
				c.compare("", old.value, g.main.object())
			}
		}
		for _, changes := range holder.all("changes") {
			if !g.main.isWithin(changes) {
				c.readPairs("", changes.value, g.main.object())
			}
		}
	}
	return c.changes
}

func (n *node) isWithin(outer *node) bool {
	return n != nil && (n == outer || n.parent.isWithin(outer))
}

type comparison struct {
	Hints
	changes         []Change
	compared, depth int
}

// compare goes through the fields of the old value, which often has only those that changed.
func (c *comparison) compare(name string, before, after gjson.Result) {
	switch {
	case before.Raw == after.Raw:
	case before.IsObject() && after.IsObject():
		c.eachField(name, before, after, c.compare)
	default:
		c.add(name, before, after)
	}
}

// readPairs finds each old value with its new one: {"from": 1, "to": 2} or [1, 2] under a field's name,
// or {"field": "size", "from": 1, "to": 2}. Where no new value is given, the current one is taken.
func (c *comparison) readPairs(name string, changes, current gjson.Result) {
	before, after := valueOf(changes, "old_value"), valueOf(changes, "new_value")
	if before.Exists() {
		name = cmp.Or(c.root(changes).first("changed_field", (*node).text), name)
	}
	isTwoValues := changes.IsArray() && changes.Get("#").Int() == 2 && changes.Get("1").Type != gjson.JSON
	switch {
	case name != "" && before.Exists() && after.Exists():
		c.add(name, before, after)
	case name != "" && before.Exists():
		c.compare(name, before, current)
	case name != "" && isTwoValues:
		c.add(name, changes.Get("0"), changes.Get("1"))
	case changes.Type == gjson.JSON && !before.Exists():
		c.eachField(name, changes, current, c.readPairs)
	}
}

// add leaves out a change that cannot be seen in brief. A credential's is kept, though both sides are masked.
func (c *comparison) add(name string, before, after gjson.Result) {
	keys := strings.Split(name, ".")
	key := keys[max(slices.IndexFunc(keys, c.isCredential), 0)] // what is inside a credential is masked too
	change := Change{name, c.brief(key, before), c.brief(key, after)}
	if change.Before != change.After && !apiLink.MatchString(change.After) || change.Before == delivery.Masked {
		c.changes = append(c.changes, change)
	}
}

type visitor func(name string, value, other gjson.Result)

// eachField visits each field of an object with the field of the same name in another.
func (c *comparison) eachField(name string, object, other gjson.Result, visit visitor) {
	if c.depth == maxDepth {
		return
	}
	c.depth++
	defer func() { c.depth-- }()
	object.ForEach(func(key, value gjson.Result) bool {
		if c.compared++; c.compared <= maxCompared {
			path := strings.Trim(name+"."+key.Str[:min(len(key.Str), maxKeySize)], ".")
			visit(path, value, other.Get(gjson.Escape(key.Str)))
		}
		return c.compared < maxCompared
	})
}

// valueOf returns the best field that has a role, even if it is null, as a value is before it is first set.
func valueOf(object gjson.Result, r role) (best gjson.Result) {
	var bestRank int
	object.ForEach(func(key, value gjson.Result) bool {
		if rank, listed := ranksOf(key.Str)[r]; listed && (!best.Exists() || rank < bestRank) {
			best, bestRank = value, rank
		}
		return object.IsObject()
	})
	return best
}

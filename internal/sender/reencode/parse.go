package reencode

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// node is a value, with the key that it has in its object.
type node struct {
	key, value token // value.raw is "{" or "[" for a container
	children   []node
}

// token is a piece of the document. A string that serialisers write differently also has its decoded text.
type token struct{ raw, decoded string }

// parser reads a valid document in one pass, and notes which choices of a serialiser would change it.
type parser struct {
	text      string
	keyOrders []map[string]int
	specials  special
	unsorted  bool
	numbers   int
	affected  [len(quirkNames)]bool
}

func splitOrders(keyOrders []string) []map[string]int {
	orders := make([]map[string]int, len(keyOrders))
	for i, keys := range keyOrders {
		orders[i] = map[string]int{}
		for place, key := range strings.Fields(keys) {
			orders[i][`"`+key+`"`] = place + 1
		}
	}
	return orders
}

// next returns the next token, and passes over commas and colons.
func (p *parser) next() string {
	p.text = strings.TrimLeft(p.text, " \t\r\n,:")
	raw := jsontext.Token(p.text)
	p.text = p.text[len(raw):]
	return raw
}

// value reads the value whose first token is raw.
func (p *parser) value(raw string) node {
	switch raw[0] {
	case '"':
		return node{value: p.string(raw)}
	case '{', '[':
		return p.container(raw)
	}
	p.affected[shortNumbers] = p.affected[shortNumbers] || shortNumber(raw) != raw
	if isPlainNumber(raw) {
		p.numbers++
	}
	return node{value: token{raw: raw}}
}

func (p *parser) container(open string) node {
	n := node{value: token{raw: open}}
	for raw := p.next(); raw != "}" && raw != "]"; raw = p.next() {
		var key token
		if open == "{" {
			key, raw = p.string(raw), p.next()
		}
		child := p.value(raw)
		child.key = key
		n.children = append(n.children, child)
	}
	switch {
	case len(n.children) == 0 && open == "[":
		p.affected[arraysToObjects] = true
	case len(n.children) == 0:
		p.affected[objectsToArrays] = true
	case open == "{":
		p.unsorted = p.unsorted || !slices.IsSortedFunc(n.children, byKey)
	}
	return n
}

func (p *parser) string(raw string) token {
	t := token{raw: raw}
	decoded := gjson.Parse(t.raw).Str
	found := specialsIn(decoded)
	if p.specials |= found; found != 0 || len(decoded)+2 != len(t.raw) {
		t.decoded = decoded
	}
	return t
}

func byKey(a, b node) int {
	return cmp.Compare(strings.Trim(a.key.raw, `"`), strings.Trim(b.key.raw, `"`))
}

// reordered returns a copy of n whose keys are sorted, or in the sender's order if they were sorted already.
func (p *parser) reordered(n node) node {
	n.children = slices.Clone(n.children)
	for i, child := range n.children {
		n.children[i] = p.reordered(child)
	}
	switch {
	case n.value.raw != "{":
	case p.unsorted:
		slices.SortStableFunc(n.children, byKey)
	default:
		keys := p.likeliestOrder(n.children)
		// Keys that the sender is not known to write come last.
		place := func(member node) int { return cmp.Or(keys[member.key.raw], math.MaxInt) }
		slices.SortStableFunc(n.children, func(a, b node) int { return cmp.Compare(place(a), place(b)) })
	}
	return n
}

// likeliestOrder picks the kind of object that shares the most keys with this one, the smallest on a tie.
func (p *parser) likeliestOrder(members []node) map[string]int {
	var best map[string]int
	most := 0
	for _, order := range p.keyOrders {
		shared := 0
		for _, member := range members {
			if _, ok := order[member.key.raw]; ok {
				shared++
			}
		}
		if shared > most || shared == most && len(order) < len(best) {
			best, most = order, shared
		}
	}
	return best
}

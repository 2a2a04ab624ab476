package gist

import (
	_ "embed"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/tidwall/gjson"

	"github.com/fizztap/fizztap/internal/delivery/jsonpath"
)

// These limits bound the work for any body. It is scanned a few times for each level.
const (
	maxDepth   = 8
	maxKeys    = 1500 // that are looked at in all
	maxTried   = 8    // fields of one object, for one role
	maxGuesses = 2    // an object further off than this is about something else
	maxKeySize = 64
)

//go:embed words.toml
var wordsTOML []byte

// role is the name of a list in words.toml.
type role string

// ranks holds a key's position in each list that has it.
type ranks map[role]int

// vocabulary is words.toml by folded key. A pattern such as *name is under its ending, in endings.
type vocabulary struct{ keys, endings map[string]ranks }

var words = sync.OnceValue(func() vocabulary {
	var lists map[role][]string
	if err := toml.Unmarshal(wordsTOML, &lists); err != nil {
		panic(err) // any test shows it
	}
	v := vocabulary{map[string]ranks{}, map[string]ranks{}}
	for list, keys := range lists {
		for rank, key := range keys {
			into := v.keys
			if strings.HasPrefix(key, "*") {
				into = v.endings
			}
			if key = fold(key); into[key] == nil {
				into[key] = ranks{}
			}
			into[key][list] = rank
		}
	}
	return v
})

// ranksOf looks a key up whole, and else by its last word. It runs for every key, so it does not allocate.
func ranksOf(key string) ranks {
	var buffer [maxKeySize]byte
	key = key[strings.LastIndexByte(key, '[')+1:] // a form nests its fields, as in data[email]
	if found, listed := words().keys[string(appendFolded(buffer[:0], key))]; listed {
		return found
	}
	start := strings.LastIndexFunc(key, func(r rune) bool { return r == '_' || r == '-' || unicode.IsUpper(r) })
	return words().endings[string(appendFolded(buffer[:0], key[max(start, 0):]))]
}

// fold drops a key's spaces and punctuation, and puts A to Z in lower case.
func fold(key string) string { return string(appendFolded(make([]byte, 0, maxKeySize), key)) }

func appendFolded(folded []byte, key string) []byte {
	for _, c := range []byte(key) {
		switch {
		case 'A' <= c && c <= 'Z':
			folded = append(folded, c-'A'+'a')
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9', c >= utf8.RuneSelf:
			folded = append(folded, c)
		}
	}
	return folded
}

// node is a value in a payload. Its fields are read when they are first needed.
type node struct {
	*search
	key    string
	value  gjson.Result
	ranks  ranks
	parent *node
	depth  int

	guesses          int // how many steps in a row led here by a key that was not expected
	opened, searched bool
	inner            []*node
}

// search is what the nodes of one payload share.
type search struct {
	Hints
	keys int // how many have been looked at
}

func (h Hints) root(value gjson.Result) *node { return &node{search: &search{Hints: h}, value: value} }

// object returns the node's value, or the first item if it is a list.
func (n *node) object() gjson.Result {
	if n.value.IsArray() {
		return n.value.Get("0")
	}
	return n.value
}

// fields returns the fields that are objects or lists, or have a listed key. A credential has none.
func (n *node) fields() []*node {
	if n.opened || n.value.Type != gjson.JSON || n.depth == maxDepth || n.keys >= maxKeys {
		return n.inner
	}
	n.opened = true
	object := n.object()
	if !object.IsObject() || n.isCredential(n.key) {
		return nil
	}
	object.ForEach(func(key, value gjson.Result) bool {
		if value.Type != gjson.Null && len(key.Str) <= maxKeySize {
			if ranks := ranksOf(key.Str); ranks != nil || value.Type == gjson.JSON {
				value = jsonpath.Open(value)
				field := node{search: n.search, key: key.Str, value: value, ranks: ranks, parent: n, depth: n.depth + 1}
				n.inner = append(n.inner, &field)
			}
		}
		n.keys++
		return n.keys < maxKeys
	})
	return n.inner
}

func (n *node) is(r role) bool {
	_, listed := n.ranks[r]
	return listed
}

// all returns the fields that have a role, the most telling first.
func (n *node) all(r role) (found []*node) {
	for _, field := range n.fields() {
		if field.is(r) {
			found = append(found, field)
		}
	}
	slices.SortStableFunc(found, func(a, b *node) int { return a.ranks[r] - b.ranks[r] })
	return found[:min(len(found), maxTried)]
}

// first returns the first text that read finds in a field that has a role.
func (n *node) first(r role, read func(*node) string) string {
	for _, field := range n.all(r) {
		if text := read(field); text != "" {
			return text
		}
	}
	return ""
}

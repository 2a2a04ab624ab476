// Package reencode writes one JSON document in the ways that common serialisers
// do. Diagnosis uses it to find the bytes that were signed before a relay
// decoded and re-encoded them.
package reencode

import (
	"iter"
	"strings"
)

// Style is one way to write a document.
type Style struct {
	layout   layout
	escaping escaping
	order    order
	quirk    quirk
	only     int // for paddedNumbers, which number, from 1; 0 for all
	newline  bool
}

func (s Style) String() string {
	parts := []string{"as " + s.layout.name}
	for _, part := range []string{s.escaping.name, orderNames[s.order], quirkNames[s.quirk]} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	if s.newline {
		parts = append(parts, "with a final newline")
	}
	return strings.Join(parts, ", ")
}

type layout struct{ name, comma, colon, indent, lineEnd string }

var layouts = []layout{
	{"compact JSON", ",", ":", "", ""},
	{"JSON indented by two spaces", ",", ": ", "  ", "\n"},
	{"JSON with a space after each comma and colon (Python)", ", ", ": ", "", ""},
	{"JSON indented by four spaces", ",", ": ", "    ", "\n"},
	{"JSON indented by tabs", ",", ": ", "\t", "\n"},
	{"JSON indented by two spaces with CRLF line ends", ",", ": ", "  ", "\r\n"},
}

type order int

const (
	asReceived order = iota
	asSender
	sorted
)

var orderNames = [...]string{
	asSender: "with its keys in the sender's order (Go sorts a map's keys)",
	sorted:   "with its keys sorted",
}

// A quirk is a change of value that a language's types force.
type quirk int

const (
	noQuirk quirk = iota
	arraysToObjects
	objectsToArrays
	shortNumbers
	paddedNumbers
)

var quirkNames = [...]string{
	arraysToObjects: "with {} in place of [] (PHP)",
	objectsToArrays: "with [] in place of {} (PHP)",
	shortNumbers:    "with numbers as JavaScript writes them",
	paddedNumbers:   "with a number's final zero, as in 1.0, which JavaScript and Go drop",
}

// All yields the spellings of a valid document of bounded depth, likeliest
// first. Each of keyOrders lists, between spaces, the keys of one kind of
// object as its sender writes them. The bytes are valid until the next are yielded.
func All(document string, keyOrders []string) iter.Seq2[Style, []byte] {
	return func(yield func(Style, []byte) bool) {
		p := parser{text: document, keyOrders: splitOrders(keyOrders)}
		root := p.value(p.next())
		reordered := p.reordered(root)
		roots := [...]*node{asReceived: &root, asSender: &reordered, sorted: &reordered}
		var w writer
		tooLarge := map[layout]bool{}
		for _, style := range p.styles() {
			if tooLarge[style.layout] {
				continue
			}
			w = writer{style: style, out: w.out[:0]}
			if w.value(roots[style.order], 0); w.overflowed() {
				tooLarge[style.layout] = true
				continue
			}
			if !yield(style, w.out) {
				return
			}
			style.newline = true
			if w.out = append(w.out, '\n'); !yield(style, w.out) {
				return
			}
		}
	}
}

// styles leaves out the choices that would make no difference to this document.
func (p *parser) styles() []Style {
	orders := []order{asReceived}
	if p.unsorted {
		orders = append(orders, sorted)
	} else if len(p.keyOrders) > 0 {
		orders = append(orders, asSender)
	}
	escapings := escapingsFor(p.specials)
	var styles []Style
	add := func(base Style, layouts []layout, orders []order, escapings []escaping) {
		for _, base.layout = range layouts {
			for _, base.order = range orders {
				for _, base.escaping = range escapings {
					styles = append(styles, base)
				}
			}
		}
	}
	// A change of layout alone comes first, as a large document may get no further.
	add(Style{}, layouts, orders, escapings[:1])
	add(Style{}, layouts, orders, escapings[1:])
	for q := arraysToObjects; q < paddedNumbers; q++ {
		if p.affected[q] {
			add(Style{quirk: q}, layouts, orders, escapings)
		}
	}
	// Which numbers lost a zero cannot be known, so few of the other choices are combined with this one.
	const mostPadded, likeliest = 8, 3
	for only := 0; only <= min(p.numbers, mostPadded) && p.numbers > 0; only++ {
		likelyEscapings := escapings[:min(len(escapings), likeliest+1)]
		add(Style{quirk: paddedNumbers, only: only}, layouts[:likeliest], orders[:1], likelyEscapings)
	}
	return styles
}

// Package respell writes one JSON document in the ways that common serialisers
// do. Diagnosis uses it to find the bytes that were signed before a relay
// decoded and re-encoded them.
package respell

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

var orderNames = [...]string{asSender: "with its keys in the sender's order (Go sorts a map's keys)", sorted: "with its keys sorted"}

// A quirk is a change of value that a language's types force.
type quirk int

const (
	noQuirk quirk = iota
	arraysToObjects
	objectsToArrays
	shortNumbers
)

var quirkNames = [...]string{
	arraysToObjects: "with {} in place of [] (PHP)",
	objectsToArrays: "with [] in place of {} (PHP)",
	shortNumbers:    "with numbers as JavaScript writes them",
}

// All yields the spellings of a valid document of bounded depth, likeliest
// first. Each of keyOrders lists, between spaces, the keys of one kind of
// object as its sender writes them. The bytes are valid until the next are yielded.
func All(document string, keyOrders []string) iter.Seq2[Style, []byte] {
	return func(yield func(Style, []byte) bool) {
		p := parser{text: document, keyOrders: splitOrders(keyOrders)}
		root := p.value()
		var w writer
		for style := range p.styles() {
			w.style, w.out = style, w.out[:0]
			if w.value(&root, 0); w.overflowed() {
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
func (p *parser) styles() iter.Seq[Style] {
	orders := []order{asReceived}
	if p.unsorted {
		orders = append(orders, sorted)
	} else if len(p.keyOrders) > 0 {
		orders = append(orders, asSender)
	}
	escapings := escapingsFor(p.specials)
	return func(yield func(Style) bool) {
		for q := range quirk(len(quirkNames)) {
			if q != noQuirk && !p.affected[q] {
				continue
			}
			for i := range len(layouts) * len(orders) * len(escapings) {
				e, rest := i%len(escapings), i/len(escapings)
				if !yield(Style{layout: layouts[rest/len(orders)], order: orders[rest%len(orders)], escaping: escapings[e], quirk: q}) {
					return
				}
			}
		}
	}
}

package reencode

import (
	"strconv"
	"strings"
)

// maxOutput stops indenting that would multiply the size of a deep document. No sender signs that much.
const maxOutput = 4 << 20

type writer struct {
	style   Style
	out     []byte
	numbers int
}

func (w *writer) overflowed() bool { return len(w.out) > maxOutput }

func (w *writer) value(n *node, depth int) {
	switch raw := n.value.raw; {
	case raw == "{" || raw == "[":
		w.container(n, depth)
	case raw[0] == '"':
		w.out = w.style.escaping.appendString(w.out, n.value)
	case w.style.quirk == shortNumbers:
		w.out = append(w.out, shortNumber(raw)...)
	case w.style.quirk == paddedNumbers && isPlainNumber(raw):
		w.out = append(w.out, raw...)
		if w.numbers++; w.style.only == 0 || w.style.only == w.numbers {
			if !strings.Contains(raw, ".") {
				w.out = append(w.out, '.')
			}
			w.out = append(w.out, '0')
		}
	default:
		w.out = append(w.out, raw...)
	}
}

func isPlainNumber(raw string) bool { return strings.Trim(raw, "-.0123456789") == "" }

func (w *writer) container(n *node, depth int) {
	object := n.value.raw == "{"
	if q := w.style.quirk; len(n.children) == 0 && (q == arraysToObjects || q == objectsToArrays) {
		object = q == arraysToObjects
	}
	brackets := "[]"
	if object {
		brackets = "{}"
	}
	w.out = append(w.out, brackets[0])
	for i := 0; i < len(n.children) && !w.overflowed(); i++ {
		if i > 0 {
			w.out = append(w.out, w.style.layout.comma...)
		}
		w.newLine(depth + 1)
		child := &n.children[i]
		if object {
			w.out = append(w.style.escaping.appendString(w.out, child.key), w.style.layout.colon...)
		}
		w.value(child, depth+1)
	}
	if len(n.children) > 0 {
		w.newLine(depth)
	}
	w.out = append(w.out, brackets[1])
}

func (w *writer) newLine(depth int) {
	if l := &w.style.layout; l.lineEnd != "" {
		w.out = append(w.out, l.lineEnd...)
		for range depth {
			w.out = append(w.out, l.indent...)
		}
	}
}

// shortNumber passes a number through a float, as JavaScript and Go's map[string]any do.
func shortNumber(raw string) string {
	if len(raw) < 16 && !strings.ContainsAny(raw, ".eE") {
		return raw
	}
	f, err := strconv.ParseFloat(raw, 64)
	if err != nil || f > 1e21 || f < -1e21 {
		return raw
	}
	return strconv.FormatFloat(f, 'f', -1, 64)
}

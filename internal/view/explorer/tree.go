package explorer

import (
	"iter"
	"math"

	"github.com/fizztap/fizztap/internal/delivery/jsontext"
)

// extent is a part of a document's text.
type extent struct{ start, end int }

func (x extent) size() int { return x.end - x.start }

func (d *Document) slice(x extent) string { return d.text[x.start:x.end] }

func (d *Document) token(at int) extent {
	return extent{at, d.tokens.first(at+1, len(d.text)+1)}
}

// after returns where the next token starts, past any white space.
func (d *Document) after(token extent) int {
	if token.end < len(d.text) && jsontext.IsSpace(d.text[token.end]) {
		return d.token(token.end).end
	}
	return token.end
}

// keyAndValue returns a line's key, which is empty outside an object, and the first token of its value.
func (d *Document) keyAndValue(line int) (key, value extent) {
	first := d.token(line)
	next := d.after(first)
	if next == len(d.text) || d.text[next] != ':' {
		return extent{line, line}, first
	}
	return first, d.token(d.after(d.token(next)))
}

// wholeValue returns the value that starts on a line, up to its closing bracket if it has one.
func (d *Document) wholeValue(line int) extent {
	_, value := d.keyAndValue(line)
	switch {
	case d.openers.has(line):
		value.end = d.closer(line) + 1
	case d.isBracket(value):
		value.end = d.after(value) + 1
	}
	return value
}

func (d *Document) isBracket(token extent) bool { return jsontext.Opens(d.slice(token)) }

func (d *Document) lineAfter(line int) int { return d.lines.first(line+1, len(d.text)) }

func (d *Document) lineBefore(line int) int { return d.lines.last(0, line) }

// depth returns how many containers are around a line. Both of a container's brackets have the same depth.
func (d *Document) depth(line int) int {
	start := line / blockSize * blockSize
	return d.blocks[line/blockSize].startDepth + d.openers.count(start, line) - d.closers.count(start, line+1)
}

// depthChange returns how much deeper a line is than the one before it.
func (d *Document) depthChange(before, line int) int {
	switch {
	case d.openers.has(before):
		return 1
	case d.closers.has(line):
		return -1
	}
	return 0
}

// linesIn yields the lines of a block that start in [from, to), with their depths.
func (d *Document) linesIn(block, from, to int) iter.Seq2[int, int] {
	return func(yield func(line, depth int) bool) {
		from, to := max(from, block*blockSize), min(to, (block+1)*blockSize)
		before, depth := none, 0
		for line := d.lines.first(from, to); line != none; line = d.lines.first(line+1, to) {
			if before == none {
				depth = d.depth(line)
			} else {
				depth += d.depthChange(before, line)
			}
			if !yield(line, depth) {
				return
			}
			before = line
		}
	}
}

// nextAtDepth returns the first line after this one that is no deeper than maxDepth, or none.
func (d *Document) nextAtDepth(after, maxDepth int) int {
	for b := after / blockSize; b < len(d.blocks); b++ {
		if d.blocks[b].minDepth > maxDepth {
			continue
		}
		for line, depth := range d.linesIn(b, after+1, len(d.text)) {
			if depth <= maxDepth {
				return line
			}
		}
	}
	return none
}

// previousAtDepth returns the last line before this one that is no deeper than maxDepth, or none.
func (d *Document) previousAtDepth(before, maxDepth int) int {
	for b := before / blockSize; b >= 0; b-- {
		if d.blocks[b].minDepth > maxDepth {
			continue
		}
		from := b * blockSize
		after, depth := none, 0
		for line := d.lines.last(from, min(before, from+blockSize)); line != none; line = d.lines.last(from, line) {
			if after == none {
				depth = d.depth(line)
			} else {
				depth -= d.depthChange(line, after)
			}
			if depth <= maxDepth {
				return line
			}
			after = line
		}
	}
	return none
}

func (d *Document) closer(opener int) int { return d.nextAtDepth(opener, d.depth(opener)) }

// start returns the line on which a line's value starts: for a closing bracket, the opening one.
func (d *Document) start(line int) int {
	if d.closers.has(line) {
		return d.previousAtDepth(line, d.depth(line))
	}
	return line
}

// parent returns the line that opens the container around a line, or none.
func (d *Document) parent(line int) int { return d.previousAtDepth(line, d.depth(line)-1) }

// nextSibling returns the line of the next value in the same container, or none.
func (d *Document) nextSibling(line int) int {
	if d.openers.has(line) {
		line = d.closer(line)
	}
	next := d.lineAfter(line)
	if next == none || d.closers.has(next) {
		return none
	}
	return next
}

// countChildren counts the values of a container that start before the offset
// end. If it comes to the value with the index stopAt, it also returns its line.
func (d *Document) countChildren(opener, end, stopAt int) (count, found int) {
	childDepth := d.depth(opener) + 1
	first, last := opener/blockSize, end/blockSize
	for b := first; b <= last; b++ {
		switch summary := d.blocks[b]; {
		case summary.minDepth > childDepth:
			continue
		case b != first && b != last && count+summary.minValues <= stopAt:
			count += summary.minValues
			continue
		}
		for line, depth := range d.linesIn(b, opener+1, end) {
			if depth != childDepth || d.closers.has(line) {
				continue
			}
			if count == stopAt {
				return count, line
			}
			count++
		}
	}
	return count, none
}

// childrenBefore returns a value's index in its container, or for the closing bracket the container's length.
func (d *Document) childrenBefore(opener, line int) int {
	count, _ := d.countChildren(opener, line, math.MaxInt)
	return count
}

// child returns the line of a container's value with this index, or none.
func (d *Document) child(opener, index int) int {
	_, line := d.countChildren(opener, d.closer(opener), index)
	return line
}

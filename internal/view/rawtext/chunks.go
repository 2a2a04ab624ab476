package rawtext

import (
	"iter"
	"slices"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// Chunk builds some consecutive lines of a body, the same ones at every call.
type Chunk func() []styled.Line

// Chunks is a whole body, in pieces that can be built in any order.
type Chunks iter.Seq[Chunk]

// Fixed returns lines that are already built.
func Fixed(lines ...styled.Line) Chunks {
	return func(yield func(Chunk) bool) {
		yield(func() []styled.Line { return lines })
	}
}

// Lines builds at most maxLines lines, and reports whether more were left.
// A maxLines of 0 or less has no limit.
func (c Chunks) Lines(maxLines int) (lines []styled.Line, cut bool) {
	for chunk := range c {
		lines = append(lines, chunk()...)
		if maxLines > 0 && len(lines) > maxLines {
			return lines[:maxLines], true
		}
	}
	return lines, false
}

// yieldTo passes every chunk on, and reports whether more are wanted.
func (c Chunks) yieldTo(yield func(Chunk) bool) bool {
	for chunk := range c {
		if !yield(chunk) {
			return false
		}
	}
	return true
}

// Concat returns the parts one below another.
func Concat(parts ...Chunks) Chunks {
	return func(yield func(Chunk) bool) {
		for _, part := range parts {
			if !part.yieldTo(yield) {
				return
			}
		}
	}
}

// Indented returns what build makes, one step further in if width has room for that.
func Indented(width int, build func(width int) Chunks) Chunks {
	const leastForText = 10
	if width > 0 && width-indentStep < leastForText {
		return build(width)
	}
	return func(yield func(Chunk) bool) {
		for chunk := range build(max(width-indentStep, 0)) {
			indented := func() []styled.Line {
				lines := slices.Clone(chunk())
				for i, line := range lines {
					lines[i] = slices.Concat(styled.Line{styled.Spaces(indentStep)}, line)
				}
				return lines
			}
			if !yield(indented) {
				return
			}
		}
	}
}

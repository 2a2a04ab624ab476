package rawtext

import (
	"iter"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	// chunkBytes is about how much of a body is laid out at once.
	chunkBytes = 8 << 10
	// maxRecordBytes is the largest form value or JSON line that is indented, as that is done in one go.
	maxRecordBytes = 256 << 10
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

// splitLines cuts text into chunks, and has layOut build each.
func splitLines(text string, width int, layOut func(text string, width, maxLines int) ([]styled.Line, bool)) Chunks {
	return func(yield func(Chunk) bool) {
		for rest := text; rest != ""; {
			part := rest[:chunkEnd(rest, width)]
			rest = rest[len(part):]
			if !yield(func() []styled.Line { lines, _ := layOut(part, width, 0); return lines }) {
				return
			}
		}
	}
}

// chunkEnd returns the size of text's first chunk. That ends with a line,
// unless the line is so long that it is folded anyway.
func chunkEnd(text string, width int) int {
	if len(text) <= 2*chunkBytes {
		return len(text)
	}
	if end := strings.LastIndexByte(text[:chunkBytes], '\n'); end >= 0 {
		return end + 1
	}
	if width <= 0 {
		line, _, _ := strings.Cut(text, "\n")
		return min(len(line)+1, len(text))
	}
	if end := strings.IndexByte(text[:2*chunkBytes], '\n'); end >= 0 {
		return end + 1
	}
	// A multiple of the width leaves no short row in text without spaces, such as Base64.
	end := chunkBytes - chunkBytes%min(width, chunkBytes)
	if space := strings.LastIndexByte(text[:end], ' '); space >= 0 && end-space < width {
		return space + 1
	}
	return wording.RuneStart(text, end)
}

// records yields the fields of a form, or the lines of JSON lines, each with its offset.
type records func(text string) iter.Seq2[int, string]

// chunks cuts text into chunks of whole records, which write lays out. A record too large for that goes to oversized.
func (split records) chunks(text string, width int, write func(*page, string), oversized func(string) Chunks) Chunks {
	chunk := func(text string) Chunk {
		return func() []styled.Line {
			p := page{width: width}
			for _, record := range split(text) {
				write(&p, record)
			}
			return p.rows
		}
	}
	return func(yield func(Chunk) bool) {
		done := 0
		for start, record := range split(text) {
			end, more := start+len(record), true
			switch {
			case len(record) > maxRecordBytes && width > 0:
				more, done = yield(chunk(text[done:start])) && oversized(record).yieldTo(yield), end
			case end-done >= chunkBytes:
				more, done = yield(chunk(text[done:end])), end
			}
			if !more {
				return
			}
		}
		yield(chunk(text[done:]))
	}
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
	if width > 0 && width-indentStep < minIndentedWidth {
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

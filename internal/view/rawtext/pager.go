package rawtext

import (
	"context"
	"slices"
	"sort"

	"github.com/fizztap/fizztap/internal/text/styled"
)

// MaxMatches is where [Pager.Search] stops.
const MaxMatches = 100_000

// Pager gives any lines of a body by number, and keeps only those in view.
type Pager struct {
	chunks []Chunk
	// starts holds the number of each chunk's first line.
	starts []int
	length int
	// inView holds the chunks that the last call of Lines built.
	inView map[int][]styled.Line
}

// NewPager counts the lines of the parts, one below another. For a large body
// that takes a second or so; if ctx ends first, the pager holds only the start.
func NewPager(ctx context.Context, parts ...Chunks) *Pager {
	p := &Pager{}
	for _, part := range parts {
		for chunk := range part {
			if count := len(chunk()); count > 0 {
				p.chunks, p.starts = append(p.chunks, chunk), append(p.starts, p.length)
				p.length += count
			}
			if ctx.Err() != nil {
				return p
			}
		}
	}
	return p
}

// Len returns the number of lines. A nil Pager has none.
func (p *Pager) Len() int {
	if p == nil {
		return 0
	}
	return p.length
}

// Lines returns those of the lines from start up to end that exist. Only one
// goroutine may call it.
func (p *Pager) Lines(start, end int) []styled.Line {
	start, end = max(start, 0), min(end, p.Len())
	if start >= end {
		return nil
	}
	lines := make([]styled.Line, 0, end-start)
	inView := map[int][]styled.Line{}
	for i := sort.SearchInts(p.starts, start+1) - 1; i < len(p.chunks) && p.starts[i] < end; i++ {
		built := p.inView[i]
		if built == nil {
			built = p.chunks[i]()
		}
		inView[i] = built
		lines = append(lines, built[max(start-p.starts[i], 0):min(end-p.starts[i], len(built))]...)
	}
	p.inView = inView
	return lines
}

// Search is [styled.Search] over all the lines, up to [MaxMatches] or the end
// of ctx. It is as slow as [NewPager], and may run beside [Pager.Lines].
func (p *Pager) Search(ctx context.Context, phrase string) []styled.Match {
	if p == nil || phrase == "" {
		return nil
	}
	var matches []styled.Match
	var carried []styled.Line
	for i, chunk := range p.chunks {
		lines, top := slices.Concat(carried, chunk()), p.starts[i]-len(carried)
		for _, match := range styled.Search(lines, phrase) {
			match.Line, match.LastLine = match.Line+top, match.LastLine+top
			if len(matches) == 0 || match.After(matches[len(matches)-1]) {
				matches = append(matches, match)
			}
		}
		if len(matches) >= MaxMatches || ctx.Err() != nil {
			break
		}
		// A match that goes on in the next chunk has at least a byte on each of its lines.
		carried = lines[max(len(lines)-len(phrase), 0):]
	}
	return matches[:min(len(matches), MaxMatches)]
}

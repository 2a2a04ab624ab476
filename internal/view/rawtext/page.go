package rawtext

import (
	"math"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/text/wording"
)

const (
	indentStep = 2
	// minIndentedWidth is the least that indenting leaves for the text.
	minIndentedWidth = 10
	// maxIndents is where indenting stops when there is no width to run out of.
	maxIndents = 24
	// bytesPerCell is more than any real text needs to fill a cell.
	bytesPerCell = 16
	// unwrappedCells is how much of a row counts when there is no width.
	unwrappedCells = 256
)

// page collects the rows of a raw view and stops at maxLines, so that the work
// depends on what is shown and not on the size of the body.
type page struct {
	width, maxLines int
	rows            []styled.Line
	line            styled.Line
	lineBytes       int
	// hang is the indent of the rows that the current line is folded into.
	hang int
	cut  bool
}

// capacity returns a number of bytes that is enough to fill the rest of the page.
func (p *page) capacity() int {
	cells := p.width
	if cells <= 0 {
		cells = unwrappedCells
	}
	rows := p.maxLines - len(p.rows)
	if p.maxLines <= 0 || rows > math.MaxInt32/bytesPerCell/cells {
		return math.MaxInt32
	}
	return max(rows*cells*bytesPerCell-p.lineBytes, 0)
}

// visible returns as much of text as could still be shown, and whether that is all.
func (p *page) visible(text string) (string, bool) {
	end := p.capacity()
	if len(text) <= end {
		return text, true
	}
	return text[:wording.RuneStart(text, end)], false
}

// write adds text to the current line.
func (p *page) write(style styled.Style, text string) {
	if p.cut {
		return
	}
	text, whole := p.visible(text)
	if text != "" {
		p.line, p.lineBytes = append(p.line, style.Text(text)), p.lineBytes+len(text)
	}
	if !whole {
		p.stop()
	}
}

// writeLines adds text that may hold line ends and tabs.
func (p *page) writeLines(style styled.Style, text string) {
	text, whole := p.visible(text)
	for line := range strings.Lines(text) {
		if p.cut {
			return
		}
		p.write(style, styled.OneLine(line))
		if strings.HasSuffix(line, "\n") {
			p.endLine()
		}
	}
	if !whole {
		p.stop()
	}
}

func (p *page) endLine() {
	for row := range p.line.Fold(p.width, p.hang) {
		p.cut = p.cut || p.maxLines > 0 && len(p.rows) == p.maxLines
		if p.cut {
			break
		}
		p.rows = append(p.rows, row)
	}
	p.line, p.lineBytes = nil, 0
}

// stop ends the page with more left to show.
func (p *page) stop() {
	p.finish()
	p.cut = true
}

func (p *page) finish() (lines []styled.Line, cut bool) {
	if len(p.line) > 0 {
		p.endLine()
	}
	return p.rows, p.cut
}

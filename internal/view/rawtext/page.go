package rawtext

import (
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const indentStep = 2

// page collects the rows of one chunk.
type page struct {
	width int
	rows  []styled.Line
	line  styled.Line
	hang  int // the indent of the rows that the current line is folded into
}

// write adds text to the current line.
func (p *page) write(style styled.Style, text string) {
	if text != "" {
		p.line = append(p.line, style.Text(text))
	}
}

// writeLines adds text that may hold line ends and tabs.
func (p *page) writeLines(style styled.Style, text string) {
	for line := range strings.Lines(text) {
		p.write(style, styled.OneLine(line))
		if strings.HasSuffix(line, "\n") {
			p.endLine()
		}
	}
}

// indent starts a line at this depth, and at most half way across.
func (p *page) indent(depth int) {
	indent := depth * indentStep
	if p.width > 0 {
		indent = min(indent, p.width/2)
	}
	p.write(styled.Normal, strings.Repeat(" ", indent))
	p.hang = indent + indentStep
}

func (p *page) endLine() {
	p.rows, p.line = slices.AppendSeq(p.rows, p.line.Fold(p.width, p.hang)), nil
}

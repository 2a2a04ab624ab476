package prompt

import (
	"slices"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// completion shows what tab would put in a filter, and which of those it has put.
type completion struct {
	filter.Completer
	offered []filter.Candidate
	chosen  int // -1 before tab is pressed
	cursor  int // where in the text they were offered
}

func (c *completion) update(text string, cursor int, seen filter.Seen) {
	c.cursor = cursor
	c.offered, c.chosen = c.Choices(text, cursor)
	if c.offered != nil {
		return
	}
	c.offered, c.chosen = filter.Complete(text, cursor, seen), -1
	if len(c.offered) == 1 && c.offered[0].Text == text {
		c.offered = nil
	}
}

// line lists the candidates, from far enough along that the chosen one is in view.
func (c *completion) line(width int) styled.Line {
	const widestLabel = 40
	lead := styled.Line{styled.Strong.Text(" tab")}
	items := make([]styled.Line, len(c.offered))
	first, used := 0, 0
	for i, candidate := range c.offered {
		style, before, after := styled.Quiet, " ", " "
		if i == c.chosen {
			style, before, after = styled.Heading, "[", "]"
		}
		label := styled.Line{styled.Plain(candidate.Label)}.Truncate(widestLabel)
		items[i] = styled.Line{style.Text(before + label.String() + after)}
		if i <= c.chosen {
			used += items[i].Width()
		}
	}
	var count styled.Line
	if c.chosen >= 0 {
		position := draw.Number(c.chosen+1) + " of " + draw.Number(len(c.offered))
		count = styled.Line{styled.Quiet.Text(" " + position + " ")}
	}
	for ; first < c.chosen && used >= width-lead.Width()-count.Width()-1; first++ {
		used -= items[first].Width()
	}
	line := slices.Concat(lead, styled.Line{styled.Spaces(1)})
	for _, item := range items[first:] {
		line = append(line, item...)
	}
	return draw.Spread(width, line, count)
}

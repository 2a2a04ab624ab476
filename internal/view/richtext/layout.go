package richtext

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fizztap/fizztap/internal/text/styled"
)

const (
	// indentStep is one level of indentation in code and lists.
	indentStep = 2
	// Indenting stops where it would leave less than minBodyWidth for the text,
	// and after maxIndents levels when there is no width to run out of.
	minBodyWidth = 10
	maxIndents   = 24
	// unwrappedRuleWidth is the length of a rule when no width is given.
	unwrappedRuleWidth = 40
)

// block is a part of a document that can be laid out in any room.
type block interface {
	layout(r room) []styled.Line
}

// room is the space that a block may fill. A width of 0 has no limit.
type room struct{ width, indents int }

// indent returns the room that is left beside a margin, if that is enough.
func (r room) indent(cells int) (room, bool) {
	if r.indents >= maxIndents || r.width > 0 && r.width-cells < minBodyWidth {
		return r, false
	}
	return room{max(r.width-cells, 0), r.indents + 1}, true
}

// stack is blocks below one another.
type stack []block

func (s stack) layout(r room) []styled.Line {
	if len(s) == 1 {
		return s[0].layout(r)
	}
	var rows []styled.Line
	gapDue := false
	for _, b := range s {
		if _, isGap := b.(gap); isGap {
			gapDue = len(rows) > 0
		} else if added := b.layout(r); len(added) > 0 {
			if gapDue {
				rows = append(rows, nil)
			}
			rows, gapDue = append(rows, added...), false
		}
	}
	return rows
}

// gap asks its stack for one empty row between the blocks around it.
type gap struct{}

func (gap) layout(room) []styled.Line { return nil }

// prose is text up to a hard line break.
type prose styled.Line

func (p prose) layout(r room) []styled.Line {
	return styled.Line(p).Wrap(r.width)
}

// rule is a line across the room, drawn with this character.
type rule string

const solid, dashed rule = "─", "╌"

func (s rule) layout(r room) []styled.Line {
	return []styled.Line{{s.draw(cmp.Or(r.width, unwrappedRuleWidth))}}
}

func (s rule) draw(cells int) styled.Span {
	return styled.Quiet.Text(strings.Repeat(string(s), cells/styled.Width(string(s))))
}

// indented is a block beside a margin, such as a bullet or the bar of a quote.
type indented struct {
	first, rest styled.Line
	body        block
}

// hanging puts marker before the first row of body and indents the others.
func hanging(marker string, body block) indented {
	first := styled.Line{styled.Quiet.Text(marker)}
	return indented{first: first, rest: styled.Line{styled.Spaces(first.Width())}, body: body}
}

func (b indented) layout(r room) []styled.Line {
	inner, fits := r.indent(b.first.Width())
	rows := b.body.layout(inner)
	if !fits || len(rows) == 0 {
		// A list's number is content, so it gets a row of its own. A bar is not.
		if marker := b.first.TrimRight(); len(marker) > 0 && !slices.Equal(b.first, b.rest) {
			return append(marker.Wrap(r.width), rows...)
		}
		return rows
	}
	margin := b.first
	for i, row := range rows {
		if row.Width() == 0 {
			margin = margin.TrimRight()
		}
		rows[i], margin = slices.Concat(margin, row), b.rest
	}
	return rows
}

// code is preformatted text, in which every space counts.
type code []styled.Line

func (c code) layout(r room) []styled.Line {
	return hanging("  ", verbatim(c)).layout(r)
}

type verbatim []styled.Line

func (v verbatim) layout(r room) []styled.Line {
	var rows []styled.Line
	for _, line := range v {
		text := line.String()
		indent := len(text) - len(strings.TrimLeft(text, " "))
		rows = slices.AppendSeq(rows, line.Fold(r.width, indent+indentStep))
	}
	return rows
}

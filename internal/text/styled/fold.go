package styled

import (
	"iter"
	"slices"
)

// Fold breaks the line like [Line.Wrap] but for data: it drops no space, fills
// its rows, and indents all but the first by hang, or by half the width at most.
func (l Line) Fold(width, hang int) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		if width <= 0 || l.Width() <= width {
			yield(l)
			return
		}
		hang := max(min(hang, width/2, width-WidestGrapheme), 0)
		var margin Line
		for start := l.settle(position{}); start.span < len(l); {
			room := width - margin.Width()
			end := l.rowEnd(start, room, room/3)
			if !yield(slices.Concat(margin, l.between(start, end))) {
				return
			}
			start = end
			if margin == nil {
				margin = Line{Spaces(hang)}
			}
		}
	}
}

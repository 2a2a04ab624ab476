package pane

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/compare"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// comparison says which two deliveries to compare. It follows the selection and the marks while it is open.
type comparison struct {
	method       compare.Method // empty if there is no comparison
	one, other   int64          // other is 0 for the nearest with the same action
	tooManyMarks bool
}

func newComparison(method compare.Method, s message.Selected) comparison {
	c := comparison{method: method, one: s.Row.Seq, tooManyMarks: len(s.Marked) > 2}
	switch {
	case len(s.Marked) == 2:
		c.one, c.other = s.Marked[0], s.Marked[1]
	case len(s.Marked) == 1 && s.Marked[0] != c.one:
		c.other = s.Marked[0]
	}
	return c
}

func (m *Model) comparing() bool { return m.wanted.comparison.method != "" }

func (m *Model) toggleComparison(method compare.Method) tea.Msg {
	switch {
	case m.selected.Row == nil:
		return message.NoSelection
	case m.wanted.comparison.method == method:
		m.wanted.comparison = comparison{}
		return nil
	}
	m.wanted.comparison = newComparison(method, m.selected)
	if m.size.Width == 0 { // the screen has room for only one pane
		return m.focus()
	}
	return nil
}

func (c comparison) load(ctx context.Context, store *history.Store, selected *delivery.Delivery, id contentID) loaded {
	if c.tooManyMarks {
		return plain(id, styled.Warning, "More than two rows are marked. Leave one or two marks to compare.")
	}
	var err error
	if c.other == 0 {
		c.other, err = nearestAlike(ctx, store, &selected.Row)
	}
	if err != nil {
		return failed(id, err)
	}
	if c.other == 0 {
		return plain(id, styled.Quiet, "No other delivery has this action. Mark a row with m to compare with that one.")
	}
	var pair [2]*delivery.Delivery
	for i, seq := range []int64{min(c.one, c.other), max(c.one, c.other)} {
		pair[i], err = selected, selected.CheckBodyKept()
		if seq != selected.Seq {
			pair[i], err = message.ReadWhole(ctx, store, seq)
		}
		if err != nil {
			return failed(id, err)
		}
	}
	return paged(id, c.lines(pair[0], pair[1], id.width))
}

func (c comparison) lines(older, newer *delivery.Delivery, width int) []styled.Line {
	differ := compare.Values
	if c.method == compare.ByShape {
		differ = compare.Shapes
	}
	name := func(style styled.Style, sign string, d *delivery.Delivery) styled.Line {
		number := style.Text(fmt.Sprintf("%s delivery %d  ", sign, d.Seq))
		return styled.Line{number, styled.Quiet.Text(cmp.Or(d.Summary, d.Action))}.Truncate(width)
	}
	heading := []styled.Line{name(styled.Failure, "-", older), name(styled.Success, "+", newer), nil}
	return slices.Concat(heading, differ(older.Request, newer.Request).ScreenLines(width))
}

// nearestAlike finds the last delivery before a row with its sender and action, or else the first after it, or 0.
// It passes over failures, unless the row is one.
func nearestAlike(ctx context.Context, store *history.Store, row *delivery.Row) (int64, error) {
	for _, span := range []history.Span{{Through: row.Seq, NewestFirst: true}, {After: row.Seq}} {
		for d, err := range store.Scan(ctx, span, delivery.RowOnly) {
			if err != nil {
				return 0, err
			}
			if d.Seq != row.Seq && d.Sender == row.Sender && d.Action == row.Action && (row.Refused() || !d.Refused()) {
				return d.Seq, nil
			}
		}
	}
	return 0, nil
}

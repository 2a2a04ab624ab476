package list

import (
	"strconv"

	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

const (
	widestAction, widestBoard = 28, 20
	leastTitle, roomyTitle    = 10, 40
)

// tally counts the values of a column by their width.
type tally [widestAction + 1]int

func (t *tally) add(value string) { t[min(draw.Widen(0, value), len(t)-1)]++ }

// widthFor returns the least width that holds this percentage of the values.
func (t *tally) widthFor(percent int) int {
	total, held := 0, 0
	for _, count := range t {
		total += count
	}
	for width, count := range t {
		held += count
		if held*100 >= total*percent {
			return width
		}
	}
	return len(t) - 1
}

// widths describe all of history, so that columns keep still while scrolling.
type widths struct {
	action, board tally
	firstBoard    string
	severalBoards bool
}

func (w *widths) measure(rows catalog.Rows) {
	for _, r := range rows.Unpacked {
		w.action.add(actionOf(r))
		if r.Board == "" {
			continue
		}
		w.board.add(r.Board)
		if w.firstBoard == "" {
			w.firstBoard = r.Board
		}
		w.severalBoards = w.severalBoards || r.Board != w.firstBoard
	}
}

// columns are the widths of a row's parts, each with the space after it. A part that does not fit has none.
type columns struct{ seq, action, board, title, outcome int }

func (m *Model) columns() (c columns) {
	const fixed = len("> 15:04:05 x ")
	if m.all.Counts.Forwarded > 0 {
		c.outcome = len(" wait")
	}
	width := m.size.Width - 1 // a margin
	if width >= 56 {
		c.seq = len(strconv.FormatInt(m.all.Rows.Last(), 10)) + 1
	}
	rest := width - fixed - c.seq - c.outcome
	c.action, c.board = m.widths.share(rest)
	c.title = rest - c.action - c.board
	return c
}

// share sizes the action and the board. They give way a step at a time, until the title has room.
func (w *widths) share(room int) (action, board int) {
	const usual, shortBoard = 80, 10
	spaced := func(width, gap int) int {
		if width == 0 {
			return 0
		}
		return width + gap
	}
	allActions, allBoards := w.action.widthFor(100), min(w.board.widthFor(100), widestBoard)
	usualActions, usualBoards := w.action.widthFor(usual), min(w.board.widthFor(usual), widestBoard)
	leastBoards := min(usualBoards, shortBoard)
	if !w.severalBoards {
		leastBoards = 0 // it would say the same on every row
	}
	for _, step := range []struct{ action, board, gap, title int }{
		{allActions, allBoards, 2, roomyTitle},
		{allActions, allBoards, 1, roomyTitle},
		{usualActions, usualBoards, 1, roomyTitle},
		{usualActions, leastBoards, 1, 2 * leastTitle},
		{usualActions, 0, 1, leastTitle},
	} {
		action, board = spaced(step.action, step.gap), spaced(step.board, step.gap)
		if room-action-board >= step.title {
			return action, board
		}
	}
	return min(action, room-len(" dup")), 0
}

package list

import (
	"strconv"

	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
)

// widestCell is the most that any column but the title takes, however wide the screen is.
const widestCell = 28

// tally counts the values of a column by their width. Empty values are not counted.
type tally struct {
	byWidth [widestCell + 1]int
	total   int
	first   string
	varies  bool // it has seen more than one value
}

func (t *tally) add(value string) {
	if value == "" {
		return
	}
	if t.total == 0 {
		t.first = value
	}
	t.varies = t.varies || value != t.first
	t.byWidth[min(draw.Widen(0, value), widestCell)]++
	t.total++
}

// widthFor returns the least width that holds this percentage of the values.
func (t *tally) widthFor(percent int) int {
	held := 0
	for width, count := range t.byWidth {
		held += count
		if held*100 >= t.total*percent {
			return width
		}
	}
	return widestCell
}

// widths describe all of history, so that columns keep still while scrolling.
type widths struct {
	sender, action, board tally
	card                  int
}

func (w *widths) measure(rows catalog.Rows) {
	for _, r := range rows.Unpacked {
		w.sender.add(r.Sender)
		w.action.add(actionOf(r))
		w.board.add(r.Board)
		if r.Card != "" {
			w.card = max(w.card, len(cardSign(r.Card))+len(r.Card))
		}
	}
}

// columns are the widths of a row's cells, each with the space after it. A column that is left out has none.
type columns struct{ seq, sender, action, board, card, title, outcome int }

// fit is one way to size the columns between the verdict and the title.
type fit struct {
	percent                     int // of the values that a column holds whole
	sender, action, board, card int // the most that each may take
	gap                         int
	title                       int // the room that this fit must leave
}

// fits are tried in order, so the columns give way a step at a time until the title has room.
var fits = []fit{
	{percent: 100, sender: 14, action: widestCell, board: 20, card: 9, gap: 2, title: 40},
	{percent: 100, sender: 14, action: widestCell, board: 20, card: 9, gap: 1, title: 32},
	{percent: 90, sender: 14, action: widestCell, board: 20, card: 9, gap: 1, title: 28},
	{percent: 90, sender: 9, action: 20, board: 10, card: 9, gap: 1, title: 25},
	{percent: 90, sender: 9, action: 20, card: 6, gap: 1, title: 20},
	{percent: 90, sender: 7, action: 16, card: 6, gap: 1, title: 10},
	{percent: 90, sender: 6, action: 12, gap: 1, title: 10},
	{percent: 90, action: 12, gap: 1},
}

func (m *Model) columns() (c columns) {
	const fixed, margin, leastForNumbers = len("> 15:04:05 x "), 1, 56
	seq, outcome := 0, 0
	if m.size.Width > leastForNumbers {
		seq = len(strconv.FormatInt(m.all.Rows.Last(), 10)) + 1
	}
	if m.all.Counts.Forwarded > 0 {
		outcome = len(" wait")
	}
	room := m.size.Width - margin - fixed - seq - outcome
	for _, f := range fits {
		c = m.widths.columnsFor(f)
		c.title = room - c.sender - c.action - c.board - c.card
		if c.title >= f.title {
			break
		}
	}
	if c.title < 0 {
		c.action, c.title = max(room, 0), 0
	}
	c.seq, c.outcome = seq, outcome
	return c
}

func (w *widths) columnsFor(f fit) (c columns) {
	size := func(heading string, wanted, most int) int {
		if wanted == 0 || most == 0 {
			return 0
		}
		return min(max(wanted, len(heading)), most) + f.gap
	}
	if w.sender.varies {
		c.sender = size(senderHeading, w.sender.widthFor(100), f.sender)
	}
	c.action = size(actionHeading, w.action.widthFor(f.percent), f.action)
	// A lone board says the same on every row, so it is the first to go.
	if w.board.varies || f.percent == 100 {
		c.board = size(boardHeading, w.board.widthFor(f.percent), f.board)
	}
	c.card = size(cardHeading, w.card, f.card)
	return c
}

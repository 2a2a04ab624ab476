package list

import (
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/tui/internal/catalog"
)

// window is the rows that pass the filter, and the user's place among them. Places are
// kept as delivery numbers, so rows that come and go never move what is being read.
type window struct {
	shown         catalog.Rows
	selected, top int64
	following     bool  // the selection moves to each arrival
	reading       bool  // the detail has the focus, so an arrival ends following
	newest        int64 // the newest row in history
	seen          int64 // the newest row when following stopped
	height        int
}

// follow is called after rows were added.
func (w *window) follow(newest int64) {
	w.newest = newest
	_, stillShown := w.shown.Find(w.selected)
	if w.reading && stillShown && w.selected != w.shown.Last() {
		w.following = false
	}
	if w.following {
		w.selected, w.seen = w.shown.Last(), newest
	}
}

// cursor is the selection's index, or the nearest one if that row is not shown.
func (w *window) cursor() int {
	i, _ := w.shown.Find(w.selected)
	return min(i, len(w.shown)-1)
}

// current returns the selected row, or nil.
func (w *window) current() *delivery.Row {
	if len(w.shown) == 0 {
		return nil
	}
	return new(w.shown[w.cursor()].Row())
}

func (w *window) move(by int) {
	if len(w.shown) == 0 {
		return
	}
	i := min(max(w.cursor()+by, 0), len(w.shown)-1)
	w.selected, w.following = w.shown[i].Seq, i == len(w.shown)-1
	if w.following {
		w.seen = w.newest
	}
	w.seen = max(w.seen, w.selected)
}

// unseen counts the rows that arrived after following stopped.
func (w *window) unseen() int {
	i, _ := w.shown.Find(w.seen + 1)
	return len(w.shown) - i
}

// scrollToCursor scrolls as little as keeps the selection within this height.
func (w *window) scrollToCursor(height int) {
	w.height = max(height, 1)
	if len(w.shown) == 0 {
		return
	}
	top, _ := w.shown.Find(w.top)
	top = max(min(top, w.cursor(), len(w.shown)-w.height), w.cursor()-w.height+1, 0)
	w.top = w.shown[top].Seq
}

func (w *window) visible() catalog.Rows {
	top, _ := w.shown.Find(w.top)
	return w.shown[top:min(top+w.height, len(w.shown))]
}

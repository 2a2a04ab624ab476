package tui

import (
	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/filter"
)

// narrowing is everything that keeps a row out of the list.
type narrowing struct {
	query      filter.Query
	hits       map[int64]bool // the rows that pass the query's deep terms; nil if it has none
	onlyFailed bool
	story      *delivery.Row // a row of the one card to show
}

func (n narrowing) active() bool { return !n.query.Empty() || n.onlyFailed || n.story != nil }

func (n narrowing) matcher() func(*delivery.Row) bool {
	passes := n.query.RowMatcher()
	return func(r *delivery.Row) bool {
		return (!n.onlyFailed || r.Failed()) && (n.story == nil || r.Subject == n.story.Subject) &&
			passes(r) && (n.hits == nil || n.hits[r.Seq])
	}
}

// list is the rows that pass, and the place among them. Places are kept as
// delivery numbers, so rows that come and go never move what is being read.
type list struct {
	catalogue
	narrowing
	shown         rows
	selected, top int64
	following     bool  // the selection moves to each arrival
	held          bool  // …unless the detail is being read
	seen          int64 // the newest row when following stopped
	height        int
}

func newList() list { return list{following: true} }

func (l *list) apply(n news) {
	if l.catalogue.apply(n) {
		l.refilter()
	} else {
		l.extend(n.newer)
	}
}

func (l *list) refilter() {
	clear(l.shown)
	l.shown = l.shown[:0]
	l.extend(l.all)
}

func (l *list) extend(added rows) {
	if l.active() {
		passes := l.matcher()
		for _, r := range added {
			if passes(r) {
				l.shown = append(l.shown, r)
			}
		}
	} else {
		l.shown = append(l.shown, added...)
	}
	if _, stillShown := l.shown.find(l.selected); l.held && stillShown && l.selected != l.shown.last() {
		l.following = false
	}
	if l.following {
		l.selected, l.seen = l.shown.last(), l.all.last()
	}
}

// cursor is the selection's place, or the nearest one if that row is not shown.
func (l *list) cursor() int {
	i, _ := l.shown.find(l.selected)
	return min(i, len(l.shown)-1)
}

// current returns the selected row, or nil.
func (l *list) current() *delivery.Row {
	if len(l.shown) == 0 {
		return nil
	}
	return l.shown[l.cursor()]
}

func (l *list) move(by int) {
	if len(l.shown) == 0 {
		return
	}
	i := min(max(l.cursor()+by, 0), len(l.shown)-1)
	l.selected, l.following = l.shown[i].Seq, i == len(l.shown)-1
	if l.following {
		l.seen = l.all.last()
	}
	l.seen = max(l.seen, l.selected)
}

// unseen counts the rows that arrived after following stopped.
func (l *list) unseen() int {
	i, _ := l.shown.find(l.seen + 1)
	return len(l.shown) - i
}

// fit scrolls as little as keeps the selection in a window of this height.
func (l *list) fit(height int) {
	if l.height = max(height, 1); len(l.shown) == 0 {
		return
	}
	top, _ := l.shown.find(l.top)
	top = max(min(top, l.cursor(), len(l.shown)-l.height), l.cursor()-l.height+1, 0)
	l.top = l.shown[top].Seq
}

func (l *list) window() rows {
	top, _ := l.shown.find(l.top)
	return l.shown[top:min(top+l.height, len(l.shown))]
}

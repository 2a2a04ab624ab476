// Package list is the list of deliveries, with its filter and search.
package list

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// Model is the list.
type Model struct {
	ctx           context.Context
	store         *history.Store
	reader        *catalog.Reader
	moves, others keymap.Section // the keys, as help groups them
	size          draw.Size

	all    catalog.Catalog
	widths widths
	window
	marks marks

	criteria    criteria
	beforeStory criteria
	search      search
	earlier     []string // filters, oldest first
	targets     []string // the apps, for completing to:

	announced message.Selected
}

// New reads the newest rows. The rest are read after Init, behind the first frame.
func New(ctx context.Context, store *history.Store, query filter.Query, apps []forward.Target) (*Model, error) {
	m := &Model{ctx: ctx, store: store, reader: catalog.NewReader(store), window: window{following: true}}
	for _, app := range apps {
		m.targets = append(m.targets, app.Short())
	}
	m.bindKeys()
	first, err := m.reader.First(ctx)
	if err != nil {
		return nil, err
	}
	m.apply(first)
	m.setQuery(query)
	m.remember(query)
	return m, nil
}

// Init starts following history.
func (m *Model) Init() tea.Msg { return message.Batch{m.all.Counts, m.awaitChanges()} }

// Empty reports whether history has no deliveries at all.
func (m *Model) Empty() bool { return len(m.all.Rows) == 0 && !m.all.Loading }

// Resize sets the area for the rows.
func (m *Model) Resize(size draw.Size) {
	m.size = size
	m.scrollToCursor(size.Height - m.headingRows())
}

// Update handles a message, and tells the other components if the selection has changed.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	var reply tea.Msg
	switch msg := msg.(type) {
	case catalog.Changes:
		reply = message.Batch{m.apply(msg), m.awaitChanges()}
	case setFilter:
		m.setQuery(msg.query)
		if msg.finished {
			m.remember(msg.query)
		}
	case jsonSample:
		reply = m.askFilter(msg)
	case message.FilterByValue:
		reply = m.filterByValue(msg.Term)
	case tea.MouseMsg:
		reply = m.point(msg)
	case searchStep:
		reply = m.addHits(msg)
	case message.DetailFocused:
		m.reading = bool(msg)
	}
	return message.Batch{reply, m.announceSelection(), m.continueSearch()}
}

// point takes the mouse, whose row 0 is the rule.
func (m *Model) point(mouse tea.MouseMsg) tea.Msg {
	if turn := keymap.Wheel(mouse); turn != 0 {
		m.move(turn)
		return nil
	}
	if rows, i := m.visible(), mouse.Y-1-m.headingRows(); i >= 0 && i < len(rows) {
		clicked, _ := m.shown.Find(rows[i].Seq)
		m.move(clicked - m.cursor())
	}
	return message.DetailFocused(false)
}

func (m *Model) awaitChanges() tea.Cmd {
	ctx, reader := m.ctx, m.reader
	return func() tea.Msg {
		changes := reader.Next(ctx)
		if ctx.Err() != nil {
			return nil
		}
		return changes
	}
}

func (m *Model) apply(changes catalog.Changes) tea.Msg {
	if changes.Err != nil {
		return message.Error(changes.Err)
	}
	if changes.Reset {
		m.widths = widths{}
	}
	m.widths.measure(slices.Concat(changes.Older, changes.Newer))
	if m.all.Apply(changes) {
		m.show(changes.Newer)
		return m.all.Counts
	}
	if older, _ := m.all.Rows.Find(m.newest + 1); older == 0 && !m.all.Loading {
		m.following, m.selected = true, 0 // all was cleared, so there is no place to keep
	}
	m.refilter()
	m.dropLostMarks()
	m.search.recheck(changes.Revised)
	return m.all.Counts
}

func (m *Model) refilter() {
	clear(m.shown)
	m.shown = m.shown[:0]
	m.show(m.all.Rows)
}

// show appends the rows that pass the filter.
func (m *Model) show(rows catalog.Rows) {
	if m.criteria.active() {
		passes := m.criteria.matcher()
		for entry, r := range rows.Unpacked {
			if passes(r) {
				m.shown = append(m.shown, entry)
			}
		}
	} else {
		m.shown = append(m.shown, rows...)
	}
	m.follow(m.all.Rows.Last())
}

func (m *Model) announceSelection() tea.Msg {
	row, before := m.current(), m.announced.Row
	sameRow := row == before || row != nil && before != nil && row.Seq == before.Seq
	if sameRow && slices.Equal(m.marks, m.announced.Marked) {
		return nil
	}
	m.announced = message.Selected{Row: row, Marked: m.marks}
	return m.announced
}

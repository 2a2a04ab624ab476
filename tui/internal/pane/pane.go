// Package pane is the detail pane: the tabs of the selected delivery.
package pane

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/internal/view/explorer"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// reader is what is under the tabs: a [text] that scrolls, or a JSON [tree] with a cursor.
type reader interface {
	resize(draw.Size)
	move(by int)
	Scroll(rows int)

	// finder returns work to run off the update loop.
	finder(phrase string) func(context.Context) matches
	showMatches(matches)
	NextMatch(by int)
	MatchCount() (current, total int)
	setBookmark()
	returnToBookmark()

	view(focused bool) []styled.Line
	progress() (percent int, scrolls bool)
	foot(width int, focused bool) styled.Line
}

// Model is the detail pane.
type Model struct {
	ctx    context.Context
	source detail.View // what every delivery is shown with
	keys   keys
	size   draw.Size

	focused, zoomed bool
	selected        message.Selected
	wanted, shown   contentID
	loading         job[contentID]
	search          search

	readsLarge, showsLarge bool // a body of slowBody or more

	text   text
	tree   tree
	reader reader // one of those two
}

// New returns a pane that reads deliveries from the history of source.
func New(ctx context.Context, source detail.View) *Model {
	m := &Model{ctx: ctx, source: source, tree: tree{Explorer: explorer.New()}}
	m.reader = &m.text
	m.bindKeys()
	return m
}

// Focused reports whether the keys that move act on the pane.
func (m *Model) Focused() bool { return m.focused }

// Zoomed reports whether the pane should have the whole screen.
func (m *Model) Zoomed() bool { return m.zoomed }

func (m *Model) exploring() bool { return m.reader == &m.tree }

// Resize sets the area under the tabs, margins included, and asks for whatever must now be read.
func (m *Model) Resize(size draw.Size) tea.Msg {
	const margins = 2
	m.size, m.wanted.width = size, size.Width-margins
	m.reader.resize(size)
	return message.Batch{m.load(), m.continueSearch()}
}

// Update handles a message. What it then needs to read is asked for by the Resize that follows.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case tea.MouseMsg:
		return m.point(msg)
	case message.Selected:
		return m.follow(msg)
	case message.DetailFocused:
		if m.focused && !bool(msg) { // the list was clicked
			return m.setFocus(false, false)
		}
	case catalog.Changes:
		if slices.ContainsFunc(msg.Revised, func(r delivery.Row) bool { return r.Seq == m.wanted.seq }) {
			m.wanted.revision++
		}
	case loaded:
		return m.finishLoad(msg)
	case loadIsSlow:
		m.awaitLarge(msg)
	case searchFor:
		if m.focused { // the delivery can be cleared while the phrase is typed
			m.search.wanted.phrase, m.search.jump = string(msg), true
		}
	case found:
		m.finishSearch(msg)
	}
	return nil
}

func (m *Model) follow(selected message.Selected) tea.Msg {
	m.selected = selected
	if selected.Row == nil {
		m.wanted.seq = 0
		return m.setFocus(false, false)
	}
	m.wanted.seq = selected.Row.Seq
	if m.comparing() {
		m.wanted.comparison = newComparison(m.wanted.comparison.method, selected)
	}
	return nil
}

func (m *Model) focus() tea.Msg { return m.setFocus(true, m.zoomed) }

func (m *Model) zoom() tea.Msg { return m.setFocus(!m.zoomed, !m.zoomed) }

func (m *Model) setFocus(focused, zoomed bool) tea.Msg {
	m.focused, m.zoomed = focused && m.wanted.seq != 0, zoomed && m.wanted.seq != 0
	if !m.focused {
		m.search.end()
	}
	return message.DetailFocused(m.focused)
}

// back ends a search first, then gives the keys back to the list, and then closes a comparison.
func (m *Model) back() tea.Msg {
	switch {
	case m.search.wanted.phrase != "":
		m.search.end()
	case m.focused:
		return m.setFocus(false, false)
	default:
		m.wanted.comparison = comparison{}
	}
	return nil
}

func (m *Model) openTab(tab detail.Tab) tea.Msg {
	count := detail.Tab(len(detail.Tabs()))
	m.wanted.tab, m.wanted.comparison = (tab+count)%count, comparison{}
	return nil
}

// Package pane is the detail pane: the tabs of the selected delivery.
package pane

import (
	"context"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/detail"
	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/styled"
	"github.com/fizztap/fizztap/tui/internal/catalog"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/keymap"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// Model is the detail pane.
type Model struct {
	ctx           context.Context
	store         *history.Store
	keys, motions keymap.Map
	size          draw.Size

	focused, zoomed bool
	wanted, shown   contentID
	loading         bool
	text            text
}

type searchFor string

// New returns a pane that reads deliveries from store.
func New(ctx context.Context, store *history.Store) *Model {
	m := &Model{ctx: ctx, store: store}
	m.motions = keymap.Motions(m.text.move, func() int { return m.size.Height })
	m.motions[0] = m.motions[0].Label("j/k").Hint(1, "scroll")
	m.motions = append(m.motions, keymap.Bind("esc", "", m.back).Hint(0, "back")).When(m.Focused)
	m.keys = keymap.Map{
		keymap.Bind("enter", "focus the detail", m.focus).Hint(30, "detail").When(func() bool { return !m.focused }),
		keymap.Bind("z", "give it the whole screen", m.zoom).Hint(50, "zoom"),
		keymap.Bind("/", "search it, when focused", m.askSearch).Hint(3, "search").When(m.Focused),
		keymap.Bind("n", "next, previous match", func() tea.Msg { m.text.nextMatch(1); return nil }),
		keymap.Bind("N", "", func() tea.Msg { m.text.nextMatch(-1); return nil }),
		keymap.Bind("tab right", "change tab", func() tea.Msg { return m.openTab(m.wanted.tab + 1) }).Hint(31, "view"),
		keymap.Bind("shift+tab left", "", func() tea.Msg { return m.openTab(m.wanted.tab - 1) }).Label("1-5"),
	}
	for _, tab := range detail.Tabs() {
		m.keys = append(m.keys, keymap.Bind(strconv.Itoa(int(tab)+1), "", func() tea.Msg { return m.openTab(tab) }).Label(""))
	}
	return m
}

// Keys are the pane's keys.
func (m *Model) Keys() keymap.Map { return slices.Concat(m.motions, m.keys) }

// Help is the pane's part of the help screen. It leaves out the keys that the list has too.
func (m *Model) Help() []keymap.Section { return []keymap.Section{{Title: "Detail", Keys: m.keys}} }

// Focused reports whether the keys that move act on the pane.
func (m *Model) Focused() bool { return m.focused }

// Zoomed reports whether the pane should have the whole screen.
func (m *Model) Zoomed() bool { return m.zoomed }

// Resize sets the area under the tabs, margins included. A new width needs a new layout.
func (m *Model) Resize(size draw.Size) tea.Msg {
	const margins = 2
	m.size, m.wanted.width = size, size.Width-margins
	m.text.resize(size.Height)
	return m.load()
}

// Update handles a message. What it then needs to read is asked for by the Resize that follows.
func (m *Model) Update(msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case tea.KeyMsg:
		return m.Keys().Press(msg)
	case message.Selected:
		if msg.Row == nil {
			m.wanted.seq = 0
			return m.setFocus(false, false)
		}
		m.wanted.seq = msg.Row.Seq
	case catalog.Changes:
		if slices.ContainsFunc(msg.Revised, func(r delivery.Row) bool { return r.Seq == m.wanted.seq }) {
			m.wanted.revision++
		}
	case loaded:
		m.show(msg)
	case searchFor:
		m.text.search(string(msg))
	}
	return nil
}

func (m *Model) focus() tea.Msg { return m.setFocus(true, m.zoomed) }

func (m *Model) zoom() tea.Msg { return m.setFocus(!m.zoomed, !m.zoomed) }

func (m *Model) setFocus(focused, zoomed bool) tea.Msg {
	m.focused, m.zoomed = focused && m.wanted.seq != 0, zoomed && m.wanted.seq != 0
	if !m.focused {
		m.text.search("")
	}
	return message.DetailFocused(m.focused)
}

// back ends a search first, and then gives the keys back to the list.
func (m *Model) back() tea.Msg {
	if m.text.needle != "" {
		return searchFor("")
	}
	return m.setFocus(false, false)
}

func (m *Model) openTab(tab detail.Tab) tea.Msg {
	count := detail.Tab(len(detail.Tabs()))
	m.wanted.tab = (tab + count) % count
	return nil
}

func (m *Model) askSearch() tea.Msg {
	return &prompt.Text{
		Label: "Search:", Hint: "enter keeps it, then n and N move between matches",
		Change: func(text string) (tea.Msg, error) { return searchFor(text), nil },
		Cancel: searchFor(""),
	}
}

// View draws the tabs in a rule, and under it the open one.
func (m *Model) View() []styled.Line {
	lines := []styled.Line{draw.Rule(m.size.Width, m.tabs(), m.text.position())}
	for _, line := range draw.Padded(m.text.view(), m.size.Height) {
		lines = append(lines, append(styled.Line{styled.Spaces(1)}, line...))
	}
	return lines
}

// tabs marks the open tab with brackets as well as style, since there may be no style.
func (m *Model) tabs() (line styled.Line) {
	if m.focused {
		line = append(line, draw.Cursor, styled.Spaces(1))
	}
	for _, tab := range detail.Tabs() {
		if tab == m.wanted.tab {
			line = append(line, styled.Heading.Text("["+tab.String()+"]"))
		} else if m.size.Width >= 56 {
			line = append(line, styled.Quiet.Text(" "+tab.String()+" "))
		}
	}
	return line
}

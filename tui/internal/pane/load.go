package pane

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/dustin/go-humanize"

	"github.com/fizztap/fizztap/internal/history"
	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/detail"
	"github.com/fizztap/fizztap/internal/view/rawtext"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// slowBody is the size from which a body takes so long to lay out that the pane says it is reading.
const slowBody = 1 << 20

// contentID is all that a layout depends on.
type contentID struct {
	seq        int64 // 0 if no delivery is selected
	tab        detail.Tab
	comparison comparison // shown in place of the tab, if there is one
	width      int
	revision   int // rises when the delivery changes in history
}

func (id contentID) sameView(other contentID) bool {
	return id.seq == other.seq && id.tab == other.tab && id.comparison == other.comparison
}

type loaded struct {
	id contentID
	detail.Content
}

// loadIsSlow is a sentence to show while a large body is read, so that the previous delivery is not mistaken for it.
type loadIsSlow string

func plain(id contentID, style styled.Style, text string) loaded {
	return paged(id, styled.Line{style.Text(text)}.Wrap(id.width))
}

func paged(id contentID, lines []styled.Line) loaded {
	return loaded{id, detail.Content{Pager: rawtext.NewPager(context.Background(), rawtext.Fixed(lines...))}}
}

func failed(id contentID, err error) loaded {
	if errors.Is(err, history.ErrNotFound) {
		return plain(id, styled.Quiet, "This delivery has been removed from history.")
	}
	return plain(id, styled.Failure, message.Error(err).Text)
}

func (m *Model) hidden() bool { return m.wanted.seq == 0 || m.wanted.width <= 0 }

// isCurrent reports whether the pane shows what it should. A tree fits itself to any width, and a body never changes.
func (m *Model) isCurrent() bool {
	return m.hidden() || m.wanted == m.shown || m.exploring() && m.wanted.sameView(m.shown)
}

func (m *Model) load() tea.Msg {
	switch {
	case m.hidden() && m.shown.seq != 0:
		m.show(loaded{})
	case m.loading.running():
		// A quick layout is left to finish, so that the pane keeps up with a flood or a held key.
		if m.shown.seq == 0 && !m.loading.id.sameView(m.wanted) {
			m.loading.stopUnless(m.wanted)
		}
	case !m.isCurrent():
		return readTask(m.loading.start(m.ctx, m.wanted), m.source, m.wanted)
	}
	return nil
}

func readTask(ctx context.Context, view detail.View, id contentID) message.Task {
	task := func(run func() tea.Msg) message.Task {
		fault := plain(id, styled.Failure, "A fault in fizztap kept this from being shown.")
		return message.Task{Run: run, AfterPanic: fault}
	}
	return task(func() tea.Msg {
		d, err := view.History.Get(ctx, id.seq)
		if err != nil {
			return failed(id, err)
		}
		layOut := func() tea.Msg {
			if id.comparison.method != "" {
				return id.comparison.load(ctx, view.History, d, id)
			}
			view.Delivery, view.Width, view.Capped = d, id.width, true
			return loaded{id, view.Content(ctx, id.tab)}
		}
		if len(d.Body) < slowBody {
			return layOut()
		}
		reading := fmt.Sprintf("Reading delivery %d (%s)…", d.Seq, humanize.IBytes(uint64(len(d.Body))))
		return message.Batch{loadIsSlow(reading), task(layOut)}
	})
}

func (m *Model) finishLoad(content loaded) tea.Msg {
	if m.loading.finish(content.id) {
		m.show(content)
	}
	wasLarge := m.showsLarge
	m.showsLarge, m.readsLarge = m.readsLarge, false
	if !wasLarge && !m.showsLarge {
		return nil
	}
	// Reading a large body leaves copies of it behind, which an idle process would keep.
	return message.Task{Run: func() tea.Msg { debug.FreeOSMemory(); return nil }}
}

func (m *Model) awaitLarge(sentence loadIsSlow) {
	m.readsLarge = true
	if !m.loading.id.sameView(m.shown) {
		m.show(plain(contentID{}, styled.Quiet, string(sentence)))
	}
}

func (m *Model) show(content loaded) {
	m.text.show(content.Pager, content.id.sameView(m.shown), content.id.width == m.shown.width)
	m.shown = content.id
	m.tree.show(content.JSON, content.Notes)
	m.reader = &m.text
	if content.JSON != nil {
		m.reader = &m.tree
	}
	m.reader.resize(m.size)
	m.search.wanted.content++
}

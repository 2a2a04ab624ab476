package pane

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/text/styled"
	"github.com/fizztap/fizztap/internal/view/explorer"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// search follows the phrase as it is typed, and looks again when the content changes.
type search struct {
	wanted, shown searchID
	job           job[searchID]
	jump          bool // the phrase is new, so go from the bookmark to its first match
}

type searchID struct {
	phrase  string
	content int // rises whenever other content is shown
}

// matches has the field of the reader that found them. The zero value is none.
type matches struct {
	inText []styled.Match
	inTree *explorer.Matches
}

type searchFor string

type found struct {
	id searchID
	matches
}

// end leaves the reader where the search took it.
func (s *search) end() { s.wanted.phrase, s.jump = "", false }

func (m *Model) askSearch() tea.Msg {
	m.reader.setBookmark()
	return &prompt.Text{
		Label: "Search:", Hint: "enter keeps it, then n and N move between matches",
		Change: func(text string) (tea.Msg, error) { return searchFor(text), nil },
		Cancel: searchFor(""),
	}
}

func (m *Model) continueSearch() tea.Msg {
	s, id := &m.search, m.search.wanted
	switch {
	case s.job.running():
		s.job.stopUnless(id)
	case id == s.shown:
	case id.phrase == "":
		m.showMatches(found{id: id})
	default:
		ctx, find := s.job.start(m.ctx, id), m.reader.finder(id.phrase)
		return message.Task{Run: func() tea.Msg { return found{id, find(ctx)} }, AfterPanic: found{id: id}}
	}
	return nil
}

func (m *Model) finishSearch(result found) {
	if m.search.job.finish(result.id) && result.id == m.search.wanted {
		m.showMatches(result)
	}
}

func (m *Model) showMatches(result found) {
	s := &m.search
	// Starting afresh closes the folds that a shorter phrase opened.
	jump := s.jump && result.id.phrase != s.shown.phrase
	if jump {
		m.reader.returnToBookmark()
	}
	m.reader.showMatches(result.matches)
	if jump {
		m.reader.NextMatch(1)
	}
	s.shown, s.jump = result.id, false
}

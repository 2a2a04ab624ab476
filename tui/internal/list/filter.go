package list

import (
	"cmp"
	"maps"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/tui/internal/draw"
	"github.com/fizztap/fizztap/tui/internal/message"
	"github.com/fizztap/fizztap/tui/internal/prompt"
)

// criteria is everything that keeps a row out of the list.
type criteria struct {
	query       filter.Query
	hits        map[int64]bool // the rows that pass the query's deep terms; nil if it has none
	onlyRefused bool
	story       *delivery.Row // a row of the one card to show
}

func (c criteria) active() bool { return !c.query.Empty() || c.onlyRefused || c.story != nil }

func (c criteria) matcher() func(*delivery.Row) bool {
	passes := c.query.RowMatcher()
	return func(r *delivery.Row) bool {
		return (!c.onlyRefused || r.Refused()) && (c.story == nil || r.Subject == c.story.Subject) &&
			passes(r) && (c.hits == nil || c.hits[r.Seq])
	}
}

type setFilter struct {
	query    filter.Query
	finished bool // not just a step in typing one
}

func (m *Model) filterByValue(term string) tea.Msg {
	q, err := filter.Parse(m.search.query.WithValueTerm(term))
	if err != nil {
		return message.Error(err)
	}
	notice := message.Info("The list shows only deliveries with that value. Press esc in the list to undo it.")
	return message.Batch{setFilter{q, true}, notice}
}

func (m *Model) pickAction() tea.Msg {
	return m.pickValues("action", func(r *delivery.Row) string { return r.Action })
}

func (m *Model) pickBoard() tea.Msg {
	return m.pickValues("board", func(r *delivery.Row) string { return r.Board })
}

// pickValues offers the values seen for a filter key, counted under the rest of the filter.
func (m *Model) pickValues(key string, valueOf func(*delivery.Row) string) tea.Msg {
	query, rest := m.search.query, m.criteria
	rest.query, _ = filter.Parse(query.With(key)) // these terms have parsed before
	passes, counts, total := rest.matcher(), map[string]int{}, 0
	for _, r := range m.all.Rows.Unpacked {
		if passes(r) {
			counts[valueOf(r)]++
			total++
		}
	}
	delete(counts, "")
	filterBy := func(values []string) tea.Msg {
		q, err := filter.Parse(query.With(key, values...))
		if err != nil {
			return message.Error(err)
		}
		return setFilter{q, true}
	}
	choices := []prompt.Choice{{Label: "every " + key, Note: draw.Number(total), Msg: filterBy(nil), Resets: true}}
	commonestFirst := func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }
	for _, value := range slices.SortedFunc(maps.Keys(counts), commonestFirst) {
		choice := prompt.Choice{Label: value, Note: draw.Number(counts[value]), Msg: filterBy([]string{value})}
		choices = append(choices, choice)
	}
	return &prompt.Picker{Title: "Filter by " + key, Choices: choices, Several: filterBy}
}

func (m *Model) toggleRefused() tea.Msg {
	m.criteria.onlyRefused = !m.criteria.onlyRefused
	m.refilter()
	return nil
}

// toggleStory shows every delivery about the selected card. It sets the other filters aside, so that none is missing.
func (m *Model) toggleStory() tea.Msg {
	switch row := m.current(); {
	case m.criteria.story != nil:
		m.criteria.story, m.criteria.onlyRefused = nil, m.beforeStory.onlyRefused
		m.setQuery(m.beforeStory.query)
		m.refilter()
	case row == nil:
		return message.NoSelection
	case row.Subject == 0:
		return message.Info("That delivery is not about a card or ticket.")
	default:
		m.beforeStory = criteria{query: m.search.query, onlyRefused: m.criteria.onlyRefused}
		m.criteria.story, m.criteria.onlyRefused = row, false
		m.setQuery(filter.Query{})
		m.refilter()
		m.selected, m.following = row.Seq, row.Seq == m.shown.Last()
	}
	return nil
}

// back undoes one thing at a time. Marks go last, so that they can be gathered under several filters.
func (m *Model) back() tea.Msg {
	switch {
	case m.search.unfinished() && m.search.started:
		m.search.stopped = true
	case m.criteria.story != nil:
		return m.toggleStory()
	case m.criteria.onlyRefused:
		return m.toggleRefused()
	case !m.search.query.Empty():
		m.setQuery(filter.Query{})
	default:
		m.marks = nil
	}
	return nil
}

package tui

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fizztap/fizztap/internal/delivery"
	"github.com/fizztap/fizztap/internal/filter"
	"github.com/fizztap/fizztap/internal/status"
)

// askFilter applies the query while it is typed.
func (m *model) askFilter() tea.Cmd {
	if m.detail.focused {
		return m.askNeedle()
	}
	before := m.search.query
	apply := func(m *model, text string) error {
		if q := finishedPart(text); q.String() != m.search.query.String() {
			m.setQuery(q)
		}
		_, err := filter.Parse(text)
		return err
	}
	p := newTextPrompt("/", "words, "+strings.Join(filter.KeyNames(), ": ")+":", before.String())
	if !before.Empty() {
		p.input.SetValue(before.String() + " ")
	}
	p.change = apply
	p.submit = func(m *model, text string) (tea.Cmd, error) { return nil, apply(m, text) }
	p.cancel = func(m *model) { m.setQuery(before) }
	m.prompt = p
	return nil
}

// finishedPart is as much of a query as makes sense while its last term is still being typed.
func finishedPart(text string) filter.Query {
	for ; text != ""; text = text[:max(strings.LastIndexByte(text, ' '), 0)] {
		for _, ending := range []string{"", `*"`} {
			if q, err := filter.Parse(text + ending); err == nil && (ending == "" || strings.Count(text, `"`)%2 == 1) {
				return q
			}
		}
	}
	return filter.Query{}
}

func (m *model) askNeedle() tea.Cmd {
	p := newTextPrompt("Search:", "enter keeps it, then n and N move between matches", "")
	p.change = func(m *model, text string) error { m.detail.search(text); return nil }
	p.cancel = func(m *model) { m.detail.search("") }
	m.prompt = p
	return nil
}

// pickLabel offers the actions or boards that have been seen, counted under the rest of the filter.
func (m *model) pickLabel(pressed string) tea.Cmd {
	name, label := "action", func(r *delivery.Row) string { return r.Action }
	if pressed == "b" {
		name, label = "board", func(r *delivery.Row) string { return r.Board }
	}
	rest := m.list.narrowing
	rest.query, _ = filter.Parse(m.search.query.With(name)) // terms that parsed once
	passes, counts, total := rest.matcher(), map[string]int{}, 0
	for _, r := range m.list.all {
		if passes(r) {
			counts[label(r)]++
			total++
		}
	}
	delete(counts, "")
	choices := []choice{{label: "every " + name, note: number(total)}}
	for _, value := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		choices = append(choices, choice{value: value, label: value, note: number(counts[value])})
	}
	m.prompt = &picker{title: "Filter by " + name, choices: choices, several: true, pick: func(m *model, values []string) tea.Cmd {
		q, err := filter.Parse(m.search.query.With(name, slices.DeleteFunc(values, func(v string) bool { return v == "" })...))
		if err != nil {
			return report("", err)(m)
		}
		m.setQuery(q)
		return nil
	}}
	return nil
}

func (m *model) toggleFailures() tea.Cmd {
	m.list.onlyFailed = !m.list.onlyFailed
	m.list.refilter()
	return nil
}

// toggleStory sets the other filters aside, as a story with gaps misleads.
func (m *model) toggleStory() tea.Cmd {
	switch row := m.list.current(); {
	case m.list.story != nil:
		m.list.story, m.list.onlyFailed = nil, m.beforeStory.onlyFailed
		m.setQuery(m.beforeStory.query)
	case row == nil:
		return noSelection(m)
	case row.Subject == 0:
		return say(status.Info, "That delivery is not about a card or ticket.")(m)
	default:
		m.beforeStory = narrowing{query: m.search.query, onlyFailed: m.list.onlyFailed}
		m.list.story, m.list.onlyFailed = row, false
		m.setQuery(filter.Query{})
		m.list.selected, m.list.following = row.Seq, row.Seq == m.list.shown.last()
	}
	m.list.refilter()
	return nil
}

func storyName(r *delivery.Row) string {
	if r.Card == "" {
		return cmp.Or(r.Title, "this item")
	}
	return strings.TrimSpace(cardLabel(r) + " " + r.Title)
}
